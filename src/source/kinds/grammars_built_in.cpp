// Which names may stand inside which, in the records of the built-in kinds.
#include "source/kinds/grammars.h"

namespace xq::source {

// All that the National Library of Medicine's DTDs of 2018 to 2025 allow.
Grammar pubmed_grammar() {
    constexpr std::string_view rules = R"(
        PubmedArticle: MedlineCitation PubmedData;
        PubmedBookArticle: BookDocument PubmedBookData;
        MedlineCitation: @Owner @Status @VersionID @VersionDate @IndexingMethod PMID DateCompleted
            DateRevised Article MedlineJournalInfo ChemicalList SupplMeshList CitationSubset*
            CommentsCorrectionsList GeneSymbolList MeshHeadingList NumberOfReferences
            PersonalNameSubjectList OtherID* OtherAbstract* KeywordList* CoiStatement SpaceFlightMission*
            InvestigatorList* GeneralNote*;
        PubmedData: History PublicationStatus ArticleIdList ObjectList ReferenceList*;
        BookDocument: PMID ArticleIdList Book LocationLabel* ArticleTitle VernacularTitle Pagination
            Language* AuthorList* InvestigatorList PublicationType* Abstract Sections KeywordList*
            ContributionDate DateRevised GrantList ItemList* ReferenceList* CitationString;
        PubmedBookData: History PublicationStatus ArticleIdList ObjectList;
        PMID: @Version;
        DateCompleted: Year Month Day;
        DateRevised: Year Month Day;
        Article: @PubModel Journal ArticleTitle Pagination ELocationID* Abstract AuthorList Language*
            DataBankList GrantList PublicationTypeList VernacularTitle ArticleDate*;
        MedlineJournalInfo: Country MedlineTA NlmUniqueID ISSNLinking;
        ChemicalList: Chemical*;
        SupplMeshList: SupplMeshName*;
        CommentsCorrectionsList: CommentsCorrections*;
        GeneSymbolList: GeneSymbol*;
        MeshHeadingList: MeshHeading*;
        PersonalNameSubjectList: PersonalNameSubject*;
        OtherID: @Source;
        OtherAbstract: @Type @Language AbstractText* CopyrightInformation;
        KeywordList: @Owner Keyword*;
        CoiStatement: # b* i* sup* sub* u*;
        InvestigatorList: @ID Investigator*;
        GeneralNote: @Owner;
        History: PubMedPubDate*;
        ArticleIdList: ArticleId*;
        ObjectList: Object*;
        ReferenceList: Title Reference* ReferenceList*;
        Book: Publisher BookTitle PubDate BeginningDate EndingDate AuthorList* InvestigatorList Volume
            VolumeTitle Edition CollectionTitle Isbn* ELocationID* Medium ReportNumber;
        LocationLabel: @Type;
        ArticleTitle: @book @part @sec # b* i* sup* sub* u* math*;
        VernacularTitle: # b* i* sup* sub* u* math*;
        Pagination: StartPage EndPage MedlinePgn;
        AuthorList: @CompleteYN @Type Author*;
        PublicationType: @UI;
        Abstract: AbstractText* CopyrightInformation;
        Sections: Section*;
        ContributionDate: Year Month Day Season;
        GrantList: @CompleteYN Grant*;
        ItemList: @ListType Item*;
        CitationString: # b* i* sup* sub* u*;
        Journal: ISSN JournalIssue Title ISOAbbreviation;
        ELocationID: @EIdType @ValidYN;
        DataBankList: @CompleteYN DataBank*;
        PublicationTypeList: PublicationType*;
        ArticleDate: @DateType Year Month Day;
        Chemical: RegistryNumber NameOfSubstance;
        SupplMeshName: @Type @UI;
        CommentsCorrections: @RefType RefSource PMID Note;
        MeshHeading: DescriptorName QualifierName*;
        PersonalNameSubject: LastName ForeName Initials Suffix;
        AbstractText: @Label @NlmCategory # b* i* sup* sub* u* math* DispFormula*;
        Keyword: @MajorTopicYN # b* i* sup* sub* u* math*;
        b: # b* i* sup* sub* u*;
        i: # b* i* sup* sub* u*;
        sup: # b* i* sup* sub* u*;
        sub: # b* i* sup* sub* u*;
        u: # b* i* sup* sub* u*;
        Investigator: @ValidYN LastName ForeName Initials Suffix Identifier* AffiliationInfo*;
        PubMedPubDate: @PubStatus Year Month Day Hour Minute Second;
        ArticleId: @IdType;
        Object: @Type Param*;
        Reference: Citation ArticleIdList;
        Publisher: PublisherName PublisherLocation;
        BookTitle: @book @part @sec # b* i* sup* sub* u* math*;
        PubDate: Year Month Day Season MedlineDate;
        BeginningDate: Year Month Day Season;
        EndingDate: Year Month Day Season;
        VolumeTitle: # b* i* sup* sub* u*;
        CollectionTitle: @book @part @sec # b* i* sup* sub* u* math*;
        Author: @ValidYN @EqualContrib LastName ForeName Initials Suffix CollectiveName Identifier*
            AffiliationInfo*;
        Section: LocationLabel SectionTitle Section*;
        Grant: GrantID Acronym Agency Country;
        ISSN: @IssnType;
        JournalIssue: @CitedMedium Volume Issue PubDate;
        DataBank: DataBankName AccessionNumberList;
        NameOfSubstance: @UI;
        DescriptorName: @MajorTopicYN @AutoHM @Type @UI;
        QualifierName: @AutoHM @MajorTopicYN @UI;
        Suffix: # b* i* sup* sub* u*;
        DispFormula: math;
        Identifier: @Source;
        AffiliationInfo: Affiliation Identifier*;
        Param: @Name # b* i* sup* sub* u*;
        Citation: # b* i* sup* sub* u* math*;
        PublisherName: # b* i* sup* sub* u*;
        CollectiveName: @Investigators # b* i* sup* sub* u*;
        SectionTitle: @book @part @sec # b* i* sup* sub* u*;
        AccessionNumberList: AccessionNumber*;
        Affiliation: # b* i* sup* sub* u*;)";
    return grammar_of_rules(rules, 2);
}

Grammar sequence_grammar() {
    constexpr std::string_view rules = R"(
        GBSeq: GBSeq_locus GBSeq_length GBSeq_strandedness GBSeq_moltype GBSeq_topology GBSeq_division
            GBSeq_update-date GBSeq_create-date GBSeq_update-release GBSeq_create-release GBSeq_definition
            GBSeq_primary-accession GBSeq_entry-version GBSeq_accession-version GBSeq_other-seqids
            GBSeq_secondary-accessions GBSeq_project GBSeq_keywords GBSeq_segment GBSeq_source
            GBSeq_organism GBSeq_taxonomy GBSeq_references GBSeq_comment GBSeq_comment-set
            GBSeq_struc-comments GBSeq_primary GBSeq_source-db GBSeq_database-reference
            GBSeq_feature-table GBSeq_feature-set GBSeq_sequence GBSeq_contig GBSeq_alt-seq GBSeq_xrefs;
        GBSeq_other-seqids: GBSeqid*;
        GBSeq_secondary-accessions: GBSecondary-accn*;
        GBSeq_keywords: GBKeyword*;
        GBSeq_references: GBReference*;
        GBSeq_comment-set: GBComment*;
        GBSeq_struc-comments: GBStrucComment*;
        GBSeq_feature-table: GBFeature*;
        GBSeq_feature-set: GBFeatureSet*;
        GBSeq_alt-seq: GBAltSeqData*;
        GBSeq_xrefs: GBXref*;
        GBReference: GBReference_reference GBReference_position GBReference_authors GBReference_consortium
            GBReference_title GBReference_journal GBReference_xref GBReference_pubmed GBReference_remark;
        GBComment: GBComment_type GBComment_paragraphs;
        GBStrucComment: GBStrucComment_name GBStrucComment_items;
        GBFeature: GBFeature_key GBFeature_location GBFeature_intervals GBFeature_operator
            GBFeature_partial5 GBFeature_partial3 GBFeature_quals GBFeature_xrefs;
        GBFeatureSet: GBFeatureSet_annot-source GBFeatureSet_features;
        GBAltSeqData: GBAltSeqData_name GBAltSeqData_items;
        GBXref: GBXref_dbname GBXref_id;
        GBReference_authors: GBAuthor*;
        GBReference_xref: GBXref*;
        GBComment_paragraphs: GBCommentParagraph*;
        GBStrucComment_items: GBStrucCommentItem*;
        GBFeature_intervals: GBInterval*;
        GBFeature_partial5: @value;
        GBFeature_partial3: @value;
        GBFeature_quals: GBQualifier*;
        GBFeature_xrefs: GBXref*;
        GBFeatureSet_features: GBFeature*;
        GBAltSeqData_items: GBAltSeqItem*;
        GBStrucCommentItem: GBStrucCommentItem_tag GBStrucCommentItem_value GBStrucCommentItem_url;
        GBInterval: GBInterval_from GBInterval_to GBInterval_point GBInterval_iscomp GBInterval_interbp
            GBInterval_accession;
        GBQualifier: GBQualifier_name GBQualifier_value;
        GBAltSeqItem: GBAltSeqItem_interval GBAltSeqItem_isgap GBAltSeqItem_gap-length
            GBAltSeqItem_gap-type GBAltSeqItem_gap-linkage GBAltSeqItem_gap-comment
            GBAltSeqItem_first-accn GBAltSeqItem_last-accn GBAltSeqItem_value;
        GBInterval_iscomp: @value;
        GBInterval_interbp: @value;
        GBAltSeqItem_interval: GBInterval;
        GBAltSeqItem_isgap: @value;)";
    return grammar_of_rules(rules, 1);
}

Grammar blast_grammar() {
    constexpr std::string_view rules = R"(
        BlastOutput: BlastOutput_program BlastOutput_version BlastOutput_reference BlastOutput_db
            BlastOutput_query-ID BlastOutput_query-def BlastOutput_query-len BlastOutput_query-seq
            BlastOutput_param BlastOutput_iterations BlastOutput_mbstat;
        BlastOutput_param: Parameters;
        BlastOutput_iterations: Iteration*;
        BlastOutput_mbstat: Statistics;
        Parameters: Parameters_matrix Parameters_expect Parameters_include Parameters_sc-match
            Parameters_sc-mismatch Parameters_gap-open Parameters_gap-extend Parameters_filter
            Parameters_pattern Parameters_entrez-query;
        Iteration: Iteration_iter-num Iteration_query-ID Iteration_query-def Iteration_query-len
            Iteration_hits Iteration_stat Iteration_message;
        Statistics: Statistics_db-num Statistics_db-len Statistics_hsp-len Statistics_eff-space
            Statistics_kappa Statistics_lambda Statistics_entropy;
        Iteration_hits: Hit*;
        Iteration_stat: Statistics;
        Hit: Hit_num Hit_id Hit_def Hit_accession Hit_len Hit_hsps;
        Hit_hsps: Hsp*;
        Hsp: Hsp_num Hsp_bit-score Hsp_score Hsp_evalue Hsp_query-from Hsp_query-to Hsp_hit-from
            Hsp_hit-to Hsp_pattern-from Hsp_pattern-to Hsp_query-frame Hsp_hit-frame Hsp_identity
            Hsp_positive Hsp_gaps Hsp_align-len Hsp_density Hsp_qseq Hsp_hseq Hsp_midline;)";
    return grammar_of_rules(rules, 1);
}

Grammar pdb_grammar() {
    constexpr std::string_view rules = R"(
        entry: idCode classification depositionDate title keyword* technique* author* journal chemical*;
        journal: title author* name volume page year pmid doi;
        chemical: id chemicalName;)";
    return grammar_of_rules(rules, 1);
}

}  // namespace xq::source




SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;


CREATE SCHEMA "Loose notes";



COMMENT ON SCHEMA "Loose notes" IS 'a collection of XML documents';



CREATE SCHEMA "Sales ""EU""";



CREATE SCHEMA papers;



COMMENT ON SCHEMA papers IS 'a collection of XML documents';



CREATE SCHEMA parcels;



COMMENT ON SCHEMA parcels IS 'a collection of XML documents';



CREATE EXTENSION IF NOT EXISTS xquery_wrapper WITH SCHEMA public;



COMMENT ON EXTENSION xquery_wrapper IS 'XQuery over tables, compiled to SQL';


SET default_tablespace = '';

SET default_table_access_method = heap;


CREATE TABLE "Sales ""EU""".orders (
    id integer NOT NULL,
    customer integer,
    total numeric(8,2)
);



CREATE TABLE public.customers (
    id integer NOT NULL,
    name text,
    secret text
);



CREATE FUNCTION public.y_accounts() RETURNS xml
    LANGUAGE xquery STABLE
    AS $_$
    <accounts>{
        for $c in doc("customers")/customers/tuple
        return <account name="{ $c/name }">{ doc('Sales "EU".orders')/orders/tuple[customer = $c/id]/total }</account>
    }</accounts> $_$;



CREATE FUNCTION public.z_module() RETURNS void
    LANGUAGE xquery
    AS $_$module namespace z = "urn:z"; declare function z:loud($s) { upper-case($s) };$_$;



CREATE FUNCTION public.x_totals() RETURNS xml
    LANGUAGE xquery STABLE SECURITY DEFINER
    AS $$
    import module namespace z = "urn:z" at "z_module";
    <totals>{ doc("y_accounts")//account ! <sum of="{ z:loud(@name) }">{ sum(total) }</sum> }</totals> $$;



CREATE FUNCTION public.z_shout(word text) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN (upper(word) || '!'::text);



CREATE TABLE papers.xml_collection (
    format integer NOT NULL,
    schema text,
    root text,
    resources jsonb NOT NULL,
    grammar jsonb
);



COMMENT ON TABLE papers.xml_collection IS 'the DTD or XML Schema, and the files that go with it';



CREATE TABLE papers.xml_documents (
    node_id bigint NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    uri text NOT NULL,
    namespaces text NOT NULL
);



COMMENT ON TABLE papers.xml_documents IS 'a row for each document';



CREATE TABLE papers.xml_markup (
    path_id integer NOT NULL,
    kind text NOT NULL,
    namespace text,
    local_name text
);



COMMENT ON TABLE papers.xml_markup IS 'the names that are stored in layouts, without a path';



CREATE TABLE papers.xml_paths (
    path_id integer NOT NULL,
    parent_path integer,
    kind text NOT NULL,
    namespace text,
    local_name text,
    table_name text,
    leads_to integer,
    column_name text,
    column_table text,
    is_retired boolean NOT NULL
);



COMMENT ON TABLE papers.xml_paths IS 'where the nodes of each path are stored; see xquery_paths()';



CREATE TABLE papers.xml_revisions (
    revision bigint NOT NULL
);



COMMENT ON TABLE papers.xml_revisions IS 'a random number for each change to xml_paths or xml_markup';



CREATE FUNCTION public."a names.xml"() RETURNS xml
    LANGUAGE ddxmi STABLE
    AS $$
    <DDXMI>
        <DDXMI.isequivalent>
            <source>/names</source>
            <target><targ type="0">/customers</targ></target>
            <target><targ type="0">/paper</targ></target>
            <target><targ type="0">/totals</targ></target>
            <source>/names/name</source>
            <target><targ type="0" operation="z_shout">/customers/tuple/name</targ></target>
            <target><targ type="0">/paper/title</targ></target>
            <target><targ type="0">/totals/sum</targ></target>
        </DDXMI.isequivalent>
        <documentspec><local>customers</local><local>papers/3.xml</local><local>x_totals</local></documentspec>
    </DDXMI> $$;



CREATE TABLE public.tickets (
    id integer NOT NULL
);



CREATE FUNCTION public.next_ticket() RETURNS integer
    LANGUAGE xquery STABLE
    AS $$max((0, doc("tickets")//id)) + 1$$;



CREATE SERVER shelf FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (
    kind 'http',
    url 'http://127.0.0.1/api'
);



CREATE USER MAPPING FOR public SERVER shelf OPTIONS (
    api_key 'it''s a key'
);



CREATE FOREIGN TABLE public.books (
    author text,
    record xml
)
SERVER shelf
OPTIONS (
    record '/books/book',
    request '/books?by={author}'
);
ALTER FOREIGN TABLE public.books ALTER COLUMN author OPTIONS (
    path 'author'
);



CREATE FUNCTION public.p_books() RETURNS xml
    LANGUAGE xquery STABLE
    AS $$<p>{ doc("books")/books/tuple/record/book }</p>$$;



CREATE SERVER lint FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (
    kind 'program',
    program 'xmllint'
);



CREATE FOREIGN TABLE public.tidy (
    page text,
    record xml
)
SERVER lint
OPTIONS (
    arguments '--html --xmlout --nonet -',
    stdin 'page'
);



CREATE FUNCTION public.q_tidied() RETURNS xml
    LANGUAGE xquery STABLE
    AS $$<q>{ doc("tidy")/tidy/tuple[page = "<p>One<p>Two"]//p }</q>$$;



CREATE TABLE "Loose notes".xml_collection (
    format integer NOT NULL,
    schema text,
    root text,
    resources jsonb NOT NULL,
    grammar jsonb
);



COMMENT ON TABLE "Loose notes".xml_collection IS 'the DTD or XML Schema, and the files that go with it';



CREATE TABLE "Loose notes".xml_documents (
    node_id bigint NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    uri text NOT NULL,
    namespaces text NOT NULL
);



COMMENT ON TABLE "Loose notes".xml_documents IS 'a row for each document';



CREATE TABLE "Loose notes".xml_markup (
    path_id integer NOT NULL,
    kind text NOT NULL,
    namespace text,
    local_name text
);



COMMENT ON TABLE "Loose notes".xml_markup IS 'the names that are stored in layouts, without a path';



CREATE TABLE "Loose notes".xml_paths (
    path_id integer NOT NULL,
    parent_path integer,
    kind text NOT NULL,
    namespace text,
    local_name text,
    table_name text,
    leads_to integer,
    column_name text,
    column_table text,
    is_retired boolean NOT NULL
);



COMMENT ON TABLE "Loose notes".xml_paths IS 'where the nodes of each path are stored; see xquery_paths()';



CREATE TABLE "Loose notes".xml_revisions (
    revision bigint NOT NULL
);



COMMENT ON TABLE "Loose notes".xml_revisions IS 'a random number for each change to xml_paths or xml_markup';



CREATE FUNCTION public.s_library() RETURNS xml
    LANGUAGE xquery STABLE
    SET search_path TO 'Loose notes', 'public'
    AS $$
    <library>{ collection("papers")/paper[@year > 1918]/title, doc("papers/1.xml")//author, doc("a")//b }</library> $$;



CREATE FUNCTION public.t_title(body xml) RETURNS text
    LANGUAGE xquery IMMUTABLE
    AS $_$string($body/memo/title)$_$;



CREATE FUNCTION public.w_sum(name text) RETURNS numeric
    LANGUAGE xquery STABLE
    AS $_$data(doc("x_totals")//sum[@of = $name])$_$;



CREATE TABLE "Loose notes".line (
    node_id bigint NOT NULL,
    parent_id bigint NOT NULL,
    parent_code integer NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    line text
)
WITH (toast_tuple_target='4080');
ALTER TABLE ONLY "Loose notes".line ALTER COLUMN layout SET STATISTICS 0;



CREATE TABLE "Loose notes".note (
    node_id bigint NOT NULL,
    parent_id bigint NOT NULL,
    parent_code integer NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    n text,
    line text
)
WITH (toast_tuple_target='4080');
ALTER TABLE ONLY "Loose notes".note ALTER COLUMN layout SET STATISTICS 0;



ALTER TABLE "Loose notes".xml_documents ALTER COLUMN node_id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME "Loose notes".xml_documents_node_id_seq
    START WITH 4294967296
    INCREMENT BY 4294967296
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);



CREATE TABLE papers.author (
    node_id bigint NOT NULL,
    parent_id bigint NOT NULL,
    parent_code integer NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    author text
)
WITH (toast_tuple_target='4080');
ALTER TABLE ONLY papers.author ALTER COLUMN layout SET STATISTICS 0;



CREATE TABLE papers.paper (
    node_id bigint NOT NULL,
    parent_id bigint NOT NULL,
    parent_code integer NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    year text,
    title text
)
WITH (toast_tuple_target='4080');
ALTER TABLE ONLY papers.paper ALTER COLUMN layout SET STATISTICS 0;



ALTER TABLE papers.xml_documents ALTER COLUMN node_id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME papers.xml_documents_node_id_seq
    START WITH 4294967296
    INCREMENT BY 4294967296
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);



CREATE TABLE parcels.parcel (
    node_id bigint NOT NULL,
    parent_id bigint NOT NULL,
    parent_code integer NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    sent text,
    grams text
)
WITH (toast_tuple_target='4080');
ALTER TABLE ONLY parcels.parcel ALTER COLUMN layout SET STATISTICS 0;



CREATE TABLE parcels.stop (
    node_id bigint NOT NULL,
    parent_id bigint NOT NULL,
    parent_code integer NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    stop text
)
WITH (toast_tuple_target='4080');
ALTER TABLE ONLY parcels.stop ALTER COLUMN layout SET STATISTICS 0;



CREATE TABLE parcels.xml_collection (
    format integer NOT NULL,
    schema text,
    root text,
    resources jsonb NOT NULL,
    grammar jsonb
);



COMMENT ON TABLE parcels.xml_collection IS 'the DTD or XML Schema, and the files that go with it';



CREATE TABLE parcels.xml_documents (
    node_id bigint NOT NULL,
    last_id bigint NOT NULL,
    layout text NOT NULL,
    uri text NOT NULL,
    namespaces text NOT NULL
);



COMMENT ON TABLE parcels.xml_documents IS 'a row for each document';



ALTER TABLE parcels.xml_documents ALTER COLUMN node_id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME parcels.xml_documents_node_id_seq
    START WITH 4294967296
    INCREMENT BY 4294967296
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);



CREATE TABLE parcels.xml_markup (
    path_id integer NOT NULL,
    kind text NOT NULL,
    namespace text,
    local_name text
);



COMMENT ON TABLE parcels.xml_markup IS 'the names that are stored in layouts, without a path';



CREATE TABLE parcels.xml_paths (
    path_id integer NOT NULL,
    parent_path integer,
    kind text NOT NULL,
    namespace text,
    local_name text,
    table_name text,
    leads_to integer,
    column_name text,
    column_table text,
    is_retired boolean NOT NULL
);



COMMENT ON TABLE parcels.xml_paths IS 'where the nodes of each path are stored; see xquery_paths()';



CREATE TABLE parcels.xml_revisions (
    revision bigint NOT NULL
);



COMMENT ON TABLE parcels.xml_revisions IS 'a random number for each change to xml_paths or xml_markup';



CREATE TABLE public.memos (
    body xml,
    title text GENERATED ALWAYS AS (public.t_title(body)) STORED,
    CONSTRAINT memos_body_check CHECK (public.xquery_exists('/memo'::text, body))
);



CREATE MATERIALIZED VIEW public.r_library AS
 SELECT (public.s_library())::text AS s_library
  WITH NO DATA;



CREATE MATERIALIZED VIEW public.u_sums AS
 SELECT (public.x_totals())::text AS x_totals
  WITH NO DATA;



CREATE VIEW public.v_sums AS
 SELECT public.w_sum('BÖ'::text) AS w_sum;



ALTER TABLE ONLY public.tickets ALTER COLUMN id SET DEFAULT public.next_ticket();



COPY "Loose notes".line (node_id, parent_id, parent_code, last_id, layout, line) FROM stdin;
4294967299	4294967297	7	4294967303	<.4(b;.4>.>	One bold
8589934594	8589934593	7	8589934595	<.>	Two
8589934596	8589934593	7	8589934597	<.>	Three
\.



COPY "Loose notes".note (node_id, parent_id, parent_code, last_id, layout, n, line) FROM stdin;
4294967297	4294967296	3	4294967303	<=p;urn:p;@4:p;*5,7>	1	\N
8589934593	8589934592	3	8589934598	<*4,7?seen;yes;>	\N	\N
\.



COPY "Loose notes".xml_collection (format, schema, root, resources, grammar) FROM stdin;
1	\N	\N	{}	[[["note", 0]], [["", [["urn:p", "p", "n"]], [["line", 1, "*"]]], ["tm", [], [["b", 2]]], ["t", [], []]]]
\.



COPY "Loose notes".xml_documents (node_id, last_id, layout, uri, namespaces) FROM stdin;
4294967296	4294967303	<*7,3>	a	=p;urn:p;
8589934592	8589934598	<*6,3>	b	
\.



COPY "Loose notes".xml_markup (path_id, kind, namespace, local_name) FROM stdin;
5	element	\N	b
6	element	\N	b
\.



COPY "Loose notes".xml_paths (path_id, parent_path, kind, namespace, local_name, table_name, leads_to, column_name, column_table, is_retired) FROM stdin;
1	\N	document	\N	\N	xml_documents	\N	\N	\N	f
2	\N	element	\N	note	note	\N	\N	\N	f
3	1	element	\N	note	\N	2	\N	\N	f
4	2	attribute	urn:p	n	\N	\N	n	note	f
5	2	element	\N	line	\N	\N	line	note	t
6	\N	element	\N	line	line	\N	line	line	f
7	2	element	\N	line	\N	6	\N	\N	f
\.



COPY "Loose notes".xml_revisions (revision) FROM stdin;
8044826518735912317
8619697963524784918
5342186235009057518
7732532936432721069
3201407497335439515
\.



COPY "Sales ""EU""".orders (id, customer, total) FROM stdin;
1	1	1.50
2	2	3.00
3	0	4.50
4	1	6.00
5	2	7.50
6	0	9.00
7	1	10.50
8	2	12.00
9	0	13.50
10	1	15.00
11	2	16.50
12	0	18.00
13	1	19.50
14	2	21.00
15	0	22.50
16	1	24.00
17	2	25.50
18	0	27.00
19	1	28.50
20	2	30.00
21	0	31.50
22	1	33.00
23	2	34.50
24	0	36.00
25	1	37.50
26	2	39.00
27	0	40.50
28	1	42.00
29	2	43.50
30	0	45.00
31	1	46.50
32	2	48.00
33	0	49.50
34	1	51.00
35	2	52.50
36	0	54.00
37	1	55.50
38	2	57.00
39	0	58.50
40	1	60.00
41	2	61.50
42	0	63.00
43	1	64.50
44	2	66.00
45	0	67.50
46	1	69.00
47	2	70.50
48	0	72.00
49	1	73.50
50	2	75.00
51	0	76.50
52	1	78.00
53	2	79.50
54	0	81.00
55	1	82.50
56	2	84.00
57	0	85.50
58	1	87.00
59	2	88.50
60	0	90.00
61	1	91.50
62	2	93.00
63	0	94.50
64	1	96.00
65	2	97.50
66	0	99.00
67	1	100.50
68	2	102.00
69	0	103.50
70	1	105.00
71	2	106.50
72	0	108.00
73	1	109.50
74	2	111.00
75	0	112.50
76	1	114.00
77	2	115.50
78	0	117.00
79	1	118.50
80	2	120.00
81	0	121.50
82	1	123.00
83	2	124.50
84	0	126.00
85	1	127.50
86	2	129.00
87	0	130.50
88	1	132.00
89	2	133.50
90	0	135.00
91	1	136.50
92	2	138.00
93	0	139.50
94	1	141.00
95	2	142.50
96	0	144.00
97	1	145.50
98	2	147.00
99	0	148.50
100	1	150.00
101	2	151.50
102	0	153.00
103	1	154.50
104	2	156.00
105	0	157.50
106	1	159.00
107	2	160.50
108	0	162.00
109	1	163.50
110	2	165.00
111	0	166.50
112	1	168.00
113	2	169.50
114	0	171.00
115	1	172.50
116	2	174.00
117	0	175.50
118	1	177.00
119	2	178.50
120	0	180.00
121	1	181.50
122	2	183.00
123	0	184.50
124	1	186.00
125	2	187.50
126	0	189.00
127	1	190.50
128	2	192.00
129	0	193.50
130	1	195.00
131	2	196.50
132	0	198.00
133	1	199.50
134	2	201.00
135	0	202.50
136	1	204.00
137	2	205.50
138	0	207.00
139	1	208.50
140	2	210.00
141	0	211.50
142	1	213.00
143	2	214.50
144	0	216.00
145	1	217.50
146	2	219.00
147	0	220.50
148	1	222.00
149	2	223.50
150	0	225.00
151	1	226.50
152	2	228.00
153	0	229.50
154	1	231.00
155	2	232.50
156	0	234.00
157	1	235.50
158	2	237.00
159	0	238.50
160	1	240.00
161	2	241.50
162	0	243.00
163	1	244.50
164	2	246.00
165	0	247.50
166	1	249.00
167	2	250.50
168	0	252.00
169	1	253.50
170	2	255.00
171	0	256.50
172	1	258.00
173	2	259.50
174	0	261.00
175	1	262.50
176	2	264.00
177	0	265.50
178	1	267.00
179	2	268.50
180	0	270.00
181	1	271.50
182	2	273.00
183	0	274.50
184	1	276.00
185	2	277.50
186	0	279.00
187	1	280.50
188	2	282.00
189	0	283.50
190	1	285.00
191	2	286.50
192	0	288.00
193	1	289.50
194	2	291.00
195	0	292.50
196	1	294.00
197	2	295.50
198	0	297.00
199	1	298.50
200	2	300.00
201	0	301.50
202	1	303.00
203	2	304.50
204	0	306.00
205	1	307.50
206	2	309.00
207	0	310.50
208	1	312.00
209	2	313.50
210	0	315.00
211	1	316.50
212	2	318.00
213	0	319.50
214	1	321.00
215	2	322.50
216	0	324.00
217	1	325.50
218	2	327.00
219	0	328.50
220	1	330.00
221	2	331.50
222	0	333.00
223	1	334.50
224	2	336.00
225	0	337.50
226	1	339.00
227	2	340.50
228	0	342.00
229	1	343.50
230	2	345.00
231	0	346.50
232	1	348.00
233	2	349.50
234	0	351.00
235	1	352.50
236	2	354.00
237	0	355.50
238	1	357.00
239	2	358.50
240	0	360.00
241	1	361.50
242	2	363.00
243	0	364.50
244	1	366.00
245	2	367.50
246	0	369.00
247	1	370.50
248	2	372.00
249	0	373.50
250	1	375.00
251	2	376.50
252	0	378.00
253	1	379.50
254	2	381.00
255	0	382.50
256	1	384.00
257	2	385.50
258	0	387.00
259	1	388.50
260	2	390.00
261	0	391.50
262	1	393.00
263	2	394.50
264	0	396.00
265	1	397.50
266	2	399.00
267	0	400.50
268	1	402.00
269	2	403.50
270	0	405.00
271	1	406.50
272	2	408.00
273	0	409.50
274	1	411.00
275	2	412.50
276	0	414.00
277	1	415.50
278	2	417.00
279	0	418.50
280	1	420.00
281	2	421.50
282	0	423.00
283	1	424.50
284	2	426.00
285	0	427.50
286	1	429.00
287	2	430.50
288	0	432.00
289	1	433.50
290	2	435.00
291	0	436.50
292	1	438.00
293	2	439.50
294	0	441.00
295	1	442.50
296	2	444.00
297	0	445.50
298	1	447.00
299	2	448.50
300	0	450.00
\.



COPY papers.author (node_id, parent_id, parent_code, last_id, layout, author) FROM stdin;
4294967303	4294967298	7	4294967304	<.>	A\r
8589934599	8589934594	7	8589934600	<.>	A\r
8589934601	8589934594	7	8589934602	<.>	A\r
12884901895	12884901890	7	12884901896	<.>	A\r
12884901897	12884901890	7	12884901898	<.>	A\r
12884901899	12884901890	7	12884901900	<.>	A\r
17179869191	17179869186	7	17179869192	<.>	A\r
17179869193	17179869186	7	17179869194	<.>	A\r
17179869195	17179869186	7	17179869196	<.>	A\r
17179869197	17179869186	7	17179869198	<.>	A\r
21474836487	21474836482	7	21474836488	<.>	A\r
21474836489	21474836482	7	21474836490	<.>	A\r
21474836491	21474836482	7	21474836492	<.>	A\r
21474836493	21474836482	7	21474836494	<.>	A\r
21474836495	21474836482	7	21474836496	<.>	A\r
25769803783	25769803778	7	25769803784	<.>	A\r
25769803785	25769803778	7	25769803786	<.>	A\r
25769803787	25769803778	7	25769803788	<.>	A\r
25769803789	25769803778	7	25769803790	<.>	A\r
25769803791	25769803778	7	25769803792	<.>	A\r
25769803793	25769803778	7	25769803794	<.>	A\r
30064771079	30064771074	7	30064771080	<.>	A\r
30064771081	30064771074	7	30064771082	<.>	A\r
30064771083	30064771074	7	30064771084	<.>	A\r
30064771085	30064771074	7	30064771086	<.>	A\r
30064771087	30064771074	7	30064771088	<.>	A\r
30064771089	30064771074	7	30064771090	<.>	A\r
30064771091	30064771074	7	30064771092	<.>	A\r
34359738375	34359738370	7	34359738376	<.>	A\r
34359738377	34359738370	7	34359738378	<.>	A\r
34359738379	34359738370	7	34359738380	<.>	A\r
34359738381	34359738370	7	34359738382	<.>	A\r
34359738383	34359738370	7	34359738384	<.>	A\r
34359738385	34359738370	7	34359738386	<.>	A\r
34359738387	34359738370	7	34359738388	<.>	A\r
34359738389	34359738370	7	34359738390	<.>	A\r
38654705671	38654705666	7	38654705672	<.>	A\r
38654705673	38654705666	7	38654705674	<.>	A\r
38654705675	38654705666	7	38654705676	<.>	A\r
38654705677	38654705666	7	38654705678	<.>	A\r
38654705679	38654705666	7	38654705680	<.>	A\r
38654705681	38654705666	7	38654705682	<.>	A\r
38654705683	38654705666	7	38654705684	<.>	A\r
38654705685	38654705666	7	38654705686	<.>	A\r
38654705687	38654705666	7	38654705688	<.>	A\r
42949672967	42949672962	7	42949672968	<.>	A\r
42949672969	42949672962	7	42949672970	<.>	A\r
42949672971	42949672962	7	42949672972	<.>	A\r
42949672973	42949672962	7	42949672974	<.>	A\r
42949672975	42949672962	7	42949672976	<.>	A\r
42949672977	42949672962	7	42949672978	<.>	A\r
42949672979	42949672962	7	42949672980	<.>	A\r
42949672981	42949672962	7	42949672982	<.>	A\r
42949672983	42949672962	7	42949672984	<.>	A\r
42949672985	42949672962	7	42949672986	<.>	A\r
47244640263	47244640258	7	47244640264	<.>	A\r
47244640265	47244640258	7	47244640266	<.>	A\r
47244640267	47244640258	7	47244640268	<.>	A\r
47244640269	47244640258	7	47244640270	<.>	A\r
47244640271	47244640258	7	47244640272	<.>	A\r
47244640273	47244640258	7	47244640274	<.>	A\r
47244640275	47244640258	7	47244640276	<.>	A\r
47244640277	47244640258	7	47244640278	<.>	A\r
47244640279	47244640258	7	47244640280	<.>	A\r
47244640281	47244640258	7	47244640282	<.>	A\r
47244640283	47244640258	7	47244640284	<.>	A\r
51539607559	51539607554	7	51539607560	<.>	A\r
51539607561	51539607554	7	51539607562	<.>	A\r
51539607563	51539607554	7	51539607564	<.>	A\r
51539607565	51539607554	7	51539607566	<.>	A\r
51539607567	51539607554	7	51539607568	<.>	A\r
51539607569	51539607554	7	51539607570	<.>	A\r
51539607571	51539607554	7	51539607572	<.>	A\r
51539607573	51539607554	7	51539607574	<.>	A\r
51539607575	51539607554	7	51539607576	<.>	A\r
51539607577	51539607554	7	51539607578	<.>	A\r
51539607579	51539607554	7	51539607580	<.>	A\r
51539607581	51539607554	7	51539607582	<.>	A\r
55834574855	55834574850	7	55834574856	<.>	A\r
55834574857	55834574850	7	55834574858	<.>	A\r
55834574859	55834574850	7	55834574860	<.>	A\r
55834574861	55834574850	7	55834574862	<.>	A\r
55834574863	55834574850	7	55834574864	<.>	A\r
55834574865	55834574850	7	55834574866	<.>	A\r
55834574867	55834574850	7	55834574868	<.>	A\r
55834574869	55834574850	7	55834574870	<.>	A\r
55834574871	55834574850	7	55834574872	<.>	A\r
55834574873	55834574850	7	55834574874	<.>	A\r
55834574875	55834574850	7	55834574876	<.>	A\r
55834574877	55834574850	7	55834574878	<.>	A\r
55834574879	55834574850	7	55834574880	<.>	A\r
60129542151	60129542146	7	60129542152	<.>	A\r
60129542153	60129542146	7	60129542154	<.>	A\r
60129542155	60129542146	7	60129542156	<.>	A\r
60129542157	60129542146	7	60129542158	<.>	A\r
60129542159	60129542146	7	60129542160	<.>	A\r
60129542161	60129542146	7	60129542162	<.>	A\r
60129542163	60129542146	7	60129542164	<.>	A\r
60129542165	60129542146	7	60129542166	<.>	A\r
60129542167	60129542146	7	60129542168	<.>	A\r
60129542169	60129542146	7	60129542170	<.>	A\r
60129542171	60129542146	7	60129542172	<.>	A\r
60129542173	60129542146	7	60129542174	<.>	A\r
60129542175	60129542146	7	60129542176	<.>	A\r
60129542177	60129542146	7	60129542178	<.>	A\r
64424509447	64424509442	7	64424509448	<.>	A\r
64424509449	64424509442	7	64424509450	<.>	A\r
64424509451	64424509442	7	64424509452	<.>	A\r
64424509453	64424509442	7	64424509454	<.>	A\r
64424509455	64424509442	7	64424509456	<.>	A\r
64424509457	64424509442	7	64424509458	<.>	A\r
64424509459	64424509442	7	64424509460	<.>	A\r
64424509461	64424509442	7	64424509462	<.>	A\r
64424509463	64424509442	7	64424509464	<.>	A\r
64424509465	64424509442	7	64424509466	<.>	A\r
64424509467	64424509442	7	64424509468	<.>	A\r
64424509469	64424509442	7	64424509470	<.>	A\r
64424509471	64424509442	7	64424509472	<.>	A\r
64424509473	64424509442	7	64424509474	<.>	A\r
64424509475	64424509442	7	64424509476	<.>	A\r
68719476743	68719476738	7	68719476744	<.>	A\r
68719476745	68719476738	7	68719476746	<.>	A\r
68719476747	68719476738	7	68719476748	<.>	A\r
68719476749	68719476738	7	68719476750	<.>	A\r
68719476751	68719476738	7	68719476752	<.>	A\r
68719476753	68719476738	7	68719476754	<.>	A\r
68719476755	68719476738	7	68719476756	<.>	A\r
68719476757	68719476738	7	68719476758	<.>	A\r
68719476759	68719476738	7	68719476760	<.>	A\r
68719476761	68719476738	7	68719476762	<.>	A\r
68719476763	68719476738	7	68719476764	<.>	A\r
68719476765	68719476738	7	68719476766	<.>	A\r
68719476767	68719476738	7	68719476768	<.>	A\r
68719476769	68719476738	7	68719476770	<.>	A\r
68719476771	68719476738	7	68719476772	<.>	A\r
68719476773	68719476738	7	68719476774	<.>	A\r
73014444039	73014444034	7	73014444040	<.>	A\r
73014444041	73014444034	7	73014444042	<.>	A\r
73014444043	73014444034	7	73014444044	<.>	A\r
73014444045	73014444034	7	73014444046	<.>	A\r
73014444047	73014444034	7	73014444048	<.>	A\r
73014444049	73014444034	7	73014444050	<.>	A\r
73014444051	73014444034	7	73014444052	<.>	A\r
73014444053	73014444034	7	73014444054	<.>	A\r
73014444055	73014444034	7	73014444056	<.>	A\r
73014444057	73014444034	7	73014444058	<.>	A\r
73014444059	73014444034	7	73014444060	<.>	A\r
73014444061	73014444034	7	73014444062	<.>	A\r
73014444063	73014444034	7	73014444064	<.>	A\r
73014444065	73014444034	7	73014444066	<.>	A\r
73014444067	73014444034	7	73014444068	<.>	A\r
73014444069	73014444034	7	73014444070	<.>	A\r
73014444071	73014444034	7	73014444072	<.>	A\r
77309411335	77309411330	7	77309411336	<.>	A\r
77309411337	77309411330	7	77309411338	<.>	A\r
77309411339	77309411330	7	77309411340	<.>	A\r
77309411341	77309411330	7	77309411342	<.>	A\r
77309411343	77309411330	7	77309411344	<.>	A\r
77309411345	77309411330	7	77309411346	<.>	A\r
77309411347	77309411330	7	77309411348	<.>	A\r
77309411349	77309411330	7	77309411350	<.>	A\r
77309411351	77309411330	7	77309411352	<.>	A\r
77309411353	77309411330	7	77309411354	<.>	A\r
77309411355	77309411330	7	77309411356	<.>	A\r
77309411357	77309411330	7	77309411358	<.>	A\r
77309411359	77309411330	7	77309411360	<.>	A\r
77309411361	77309411330	7	77309411362	<.>	A\r
77309411363	77309411330	7	77309411364	<.>	A\r
77309411365	77309411330	7	77309411366	<.>	A\r
77309411367	77309411330	7	77309411368	<.>	A\r
77309411369	77309411330	7	77309411370	<.>	A\r
81604378631	81604378626	7	81604378632	<.>	A\r
81604378633	81604378626	7	81604378634	<.>	A\r
81604378635	81604378626	7	81604378636	<.>	A\r
81604378637	81604378626	7	81604378638	<.>	A\r
81604378639	81604378626	7	81604378640	<.>	A\r
81604378641	81604378626	7	81604378642	<.>	A\r
81604378643	81604378626	7	81604378644	<.>	A\r
81604378645	81604378626	7	81604378646	<.>	A\r
81604378647	81604378626	7	81604378648	<.>	A\r
81604378649	81604378626	7	81604378650	<.>	A\r
81604378651	81604378626	7	81604378652	<.>	A\r
81604378653	81604378626	7	81604378654	<.>	A\r
81604378655	81604378626	7	81604378656	<.>	A\r
81604378657	81604378626	7	81604378658	<.>	A\r
81604378659	81604378626	7	81604378660	<.>	A\r
81604378661	81604378626	7	81604378662	<.>	A\r
81604378663	81604378626	7	81604378664	<.>	A\r
81604378665	81604378626	7	81604378666	<.>	A\r
81604378667	81604378626	7	81604378668	<.>	A\r
85899345927	85899345922	7	85899345928	<.>	A\r
85899345929	85899345922	7	85899345930	<.>	A\r
85899345931	85899345922	7	85899345932	<.>	A\r
85899345933	85899345922	7	85899345934	<.>	A\r
85899345935	85899345922	7	85899345936	<.>	A\r
85899345937	85899345922	7	85899345938	<.>	A\r
85899345939	85899345922	7	85899345940	<.>	A\r
85899345941	85899345922	7	85899345942	<.>	A\r
85899345943	85899345922	7	85899345944	<.>	A\r
85899345945	85899345922	7	85899345946	<.>	A\r
85899345947	85899345922	7	85899345948	<.>	A\r
85899345949	85899345922	7	85899345950	<.>	A\r
85899345951	85899345922	7	85899345952	<.>	A\r
85899345953	85899345922	7	85899345954	<.>	A\r
85899345955	85899345922	7	85899345956	<.>	A\r
85899345957	85899345922	7	85899345958	<.>	A\r
85899345959	85899345922	7	85899345960	<.>	A\r
85899345961	85899345922	7	85899345962	<.>	A\r
85899345963	85899345922	7	85899345964	<.>	A\r
85899345965	85899345922	7	85899345966	<.>	A\r
\.



COPY papers.paper (node_id, parent_id, parent_code, last_id, layout, year, title) FROM stdin;
4294967298	4294967296	3	4294967304	<@4\n <5.>*2,7>	1901	No. 1\\
8589934594	8589934592	3	8589934602	<@4\n <5.>*4,7>	1902	No. 2\\
12884901890	12884901888	3	12884901900	<@4\n <5.>*6,7>	1903	No. 3\\
17179869186	17179869184	3	17179869198	<@4\n <5.>*8,7>	1904	No. 4\\
21474836482	21474836480	3	21474836496	<@4\n <5.>*10,7>	1905	No. 5\\
25769803778	25769803776	3	25769803794	<@4\n <5.>*12,7>	1906	No. 6\\
30064771074	30064771072	3	30064771092	<@4\n <5.>*14,7>	1907	No. 7\\
34359738370	34359738368	3	34359738390	<@4\n <5.>*16,7>	1908	No. 8\\
38654705666	38654705664	3	38654705688	<@4\n <5.>*18,7>	1909	No. 9\\
42949672962	42949672960	3	42949672986	<@4\n <5.>*20,7>	1910	No. 10\\
47244640258	47244640256	3	47244640284	<@4\n <5.>*22,7>	1911	No. 11\\
51539607554	51539607552	3	51539607582	<@4\n <5.>*24,7>	1912	No. 12\\
55834574850	55834574848	3	55834574880	<@4\n <5.>*26,7>	1913	No. 13\\
60129542146	60129542144	3	60129542178	<@4\n <5.>*28,7>	1914	No. 14\\
64424509442	64424509440	3	64424509476	<@4\n <5.>*30,7>	1915	No. 15\\
68719476738	68719476736	3	68719476774	<@4\n <5.>*32,7>	1916	No. 16\\
73014444034	73014444032	3	73014444072	<@4\n <5.>*34,7>	1917	No. 17\\
77309411330	77309411328	3	77309411370	<@4\n <5.>*36,7>	1918	No. 18\\
81604378626	81604378624	3	81604378668	<@4\n <5.>*38,7>	1919	No. 19\\
85899345922	85899345920	3	85899345966	<@4\n <5.>*40,7>	1920	No. 20\\
\.



COPY papers.xml_collection (format, schema, root, resources, grammar) FROM stdin;
1	<!ENTITY % parts SYSTEM "parts.ent"> %parts;\n    <!ELEMENT paper (title, author+)> <!ATTLIST paper year CDATA #REQUIRED>	\N	{"parts.ent": "<!ELEMENT title (#PCDATA)> <!ELEMENT author (#PCDATA)>"}	\N
\.



COPY papers.xml_documents (node_id, last_id, layout, uri, namespaces) FROM stdin;
4294967296	4294967304	<!\t\\\\N;*7,3>	1.xml	
8589934592	8589934602	<!\t\\\\N;*9,3>	2.xml	
12884901888	12884901900	<!\t\\\\N;*11,3>	3.xml	
17179869184	17179869198	<!\t\\\\N;*13,3>	4.xml	
21474836480	21474836496	<!\t\\\\N;*15,3>	5.xml	
25769803776	25769803794	<!\t\\\\N;*17,3>	6.xml	
30064771072	30064771092	<!\t\\\\N;*19,3>	7.xml	
34359738368	34359738390	<!\t\\\\N;*21,3>	8.xml	
38654705664	38654705688	<!\t\\\\N;*23,3>	9.xml	
42949672960	42949672986	<!\t\\\\N;*25,3>	10.xml	
47244640256	47244640284	<!\t\\\\N;*27,3>	11.xml	
51539607552	51539607582	<!\t\\\\N;*29,3>	12.xml	
55834574848	55834574880	<!\t\\\\N;*31,3>	13.xml	
60129542144	60129542178	<!\t\\\\N;*33,3>	14.xml	
64424509440	64424509476	<!\t\\\\N;*35,3>	15.xml	
68719476736	68719476774	<!\t\\\\N;*37,3>	16.xml	
73014444032	73014444072	<!\t\\\\N;*39,3>	17.xml	
77309411328	77309411370	<!\t\\\\N;*41,3>	18.xml	
81604378624	81604378668	<!\t\\\\N;*43,3>	19.xml	
85899345920	85899345966	<!\t\\\\N;*45,3>	20.xml	
\.



COPY papers.xml_markup (path_id, kind, namespace, local_name) FROM stdin;
\.



COPY papers.xml_paths (path_id, parent_path, kind, namespace, local_name, table_name, leads_to, column_name, column_table, is_retired) FROM stdin;
1	\N	document	\N	\N	xml_documents	\N	\N	\N	f
2	\N	element	\N	paper	paper	\N	\N	\N	f
3	1	element	\N	paper	\N	2	\N	\N	f
4	2	attribute	\N	year	\N	\N	year	paper	f
5	2	element	\N	title	\N	\N	title	paper	f
6	\N	element	\N	author	author	\N	author	author	f
7	2	element	\N	author	\N	6	\N	\N	f
\.



COPY papers.xml_revisions (revision) FROM stdin;
5255128003149947560
\.



COPY parcels.parcel (node_id, parent_id, parent_code, last_id, layout, sent, grams) FROM stdin;
4294967297	4294967296	3	4294967302	<=;urn:post;@4<5.>*2,7>	2020-01-01	250
8589934593	8589934592	3	8589934600	<=;urn:post;@4<5.>*4,7>	2020-01-02	500
12884901889	12884901888	3	12884901898	<=;urn:post;@4<5.>*6,7>	2020-01-03	750
\.



COPY parcels.stop (node_id, parent_id, parent_code, last_id, layout, stop) FROM stdin;
4294967301	4294967297	7	4294967302	<.>	Köln
8589934597	8589934593	7	8589934598	<.>	Köln
8589934599	8589934593	7	8589934600	<.>	Köln
12884901893	12884901889	7	12884901894	<.>	Köln
12884901895	12884901889	7	12884901896	<.>	Köln
12884901897	12884901889	7	12884901898	<.>	Köln
\.



COPY parcels.xml_collection (format, schema, root, resources, grammar) FROM stdin;
1	\n    <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:post" elementFormDefault="qualified">\n        <xs:element name="parcel"><xs:complexType>\n            <xs:sequence>\n                <xs:element name="grams" type="xs:int"/>\n                <xs:element name="stop" type="xs:string" maxOccurs="unbounded"/>\n            </xs:sequence>\n            <xs:attribute name="sent" type="xs:date"/>\n        </xs:complexType></xs:element>\n    </xs:schema> 	\N	{}	\N
\.



COPY parcels.xml_documents (node_id, last_id, layout, uri, namespaces) FROM stdin;
4294967296	4294967302	<*6,3>	p1	=;urn:post;
8589934592	8589934600	<*8,3>	p2	=;urn:post;
12884901888	12884901898	<*10,3>	p3	=;urn:post;
\.



COPY parcels.xml_markup (path_id, kind, namespace, local_name) FROM stdin;
\.



COPY parcels.xml_paths (path_id, parent_path, kind, namespace, local_name, table_name, leads_to, column_name, column_table, is_retired) FROM stdin;
1	\N	document	\N	\N	xml_documents	\N	\N	\N	f
2	\N	element	urn:post	parcel	parcel	\N	\N	\N	f
3	1	element	urn:post	parcel	\N	2	\N	\N	f
4	2	attribute	\N	sent	\N	\N	sent	parcel	f
5	2	element	urn:post	grams	\N	\N	grams	parcel	f
6	\N	element	urn:post	stop	stop	\N	stop	stop	f
7	2	element	urn:post	stop	\N	6	\N	\N	f
\.



COPY parcels.xml_revisions (revision) FROM stdin;
5294919296625865140
\.



COPY public.customers (id, name, secret) FROM stdin;
0	Ann & Co	s
1	Bö	s
2	<Cy>	s
\.



COPY public.memos (body) FROM stdin;
<memo><title>Lunch</title></memo>
\.



COPY public.tickets (id) FROM stdin;
1
\.



SELECT pg_catalog.setval('"Loose notes".xml_documents_node_id_seq', 8589934592, true);



SELECT pg_catalog.setval('papers.xml_documents_node_id_seq', 85899345920, true);



SELECT pg_catalog.setval('parcels.xml_documents_node_id_seq', 12884901888, true);



ALTER TABLE ONLY "Loose notes".line
    ADD CONSTRAINT line_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY "Loose notes".note
    ADD CONSTRAINT note_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY "Loose notes".xml_collection
    ADD CONSTRAINT xml_collection_pkey PRIMARY KEY (format);



ALTER TABLE ONLY "Loose notes".xml_documents
    ADD CONSTRAINT xml_documents_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY "Loose notes".xml_documents
    ADD CONSTRAINT xml_documents_uri_key UNIQUE (uri);



ALTER TABLE ONLY "Loose notes".xml_paths
    ADD CONSTRAINT xml_paths_pkey PRIMARY KEY (path_id);



ALTER TABLE ONLY "Loose notes".xml_revisions
    ADD CONSTRAINT xml_revisions_pkey PRIMARY KEY (revision);



ALTER TABLE ONLY "Sales ""EU""".orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);



ALTER TABLE ONLY papers.author
    ADD CONSTRAINT author_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY papers.paper
    ADD CONSTRAINT paper_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY papers.xml_collection
    ADD CONSTRAINT xml_collection_pkey PRIMARY KEY (format);



ALTER TABLE ONLY papers.xml_documents
    ADD CONSTRAINT xml_documents_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY papers.xml_documents
    ADD CONSTRAINT xml_documents_uri_key UNIQUE (uri);



ALTER TABLE ONLY papers.xml_paths
    ADD CONSTRAINT xml_paths_pkey PRIMARY KEY (path_id);



ALTER TABLE ONLY papers.xml_revisions
    ADD CONSTRAINT xml_revisions_pkey PRIMARY KEY (revision);



ALTER TABLE ONLY parcels.parcel
    ADD CONSTRAINT parcel_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY parcels.stop
    ADD CONSTRAINT stop_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY parcels.xml_collection
    ADD CONSTRAINT xml_collection_pkey PRIMARY KEY (format);



ALTER TABLE ONLY parcels.xml_documents
    ADD CONSTRAINT xml_documents_pkey PRIMARY KEY (node_id);



ALTER TABLE ONLY parcels.xml_documents
    ADD CONSTRAINT xml_documents_uri_key UNIQUE (uri);



ALTER TABLE ONLY parcels.xml_paths
    ADD CONSTRAINT xml_paths_pkey PRIMARY KEY (path_id);



ALTER TABLE ONLY parcels.xml_revisions
    ADD CONSTRAINT xml_revisions_pkey PRIMARY KEY (revision);



ALTER TABLE ONLY public.customers
    ADD CONSTRAINT customers_pkey PRIMARY KEY (id);



ALTER TABLE ONLY public.tickets
    ADD CONSTRAINT tickets_pkey PRIMARY KEY (id);



CREATE INDEX line_parent_id_node_id_idx ON "Loose notes".line USING btree (parent_id, node_id);



CREATE INDEX note_parent_id_node_id_idx ON "Loose notes".note USING btree (parent_id, node_id);



CREATE INDEX author_parent_id_node_id_idx ON papers.author USING btree (parent_id, node_id);



CREATE INDEX paper_parent_id_node_id_idx ON papers.paper USING btree (parent_id, node_id);



CREATE INDEX paper_xquery_number_idx ON papers.paper USING btree (public.xquery_number(year));



CREATE INDEX parcel_parent_id_node_id_idx ON parcels.parcel USING btree (parent_id, node_id);



CREATE INDEX stop_parent_id_node_id_idx ON parcels.stop USING btree (parent_id, node_id);



CREATE INDEX memos_t_title_idx ON public.memos USING btree (public.t_title(body));



GRANT USAGE ON SCHEMA papers TO pg_monitor;



GRANT SELECT(id) ON TABLE public.customers TO pg_monitor;



GRANT SELECT(name) ON TABLE public.customers TO pg_monitor;



GRANT SELECT ON TABLE papers.xml_collection TO pg_monitor;



GRANT SELECT ON TABLE papers.xml_documents TO pg_monitor;



GRANT SELECT ON TABLE papers.xml_markup TO pg_monitor;



GRANT SELECT ON TABLE papers.xml_paths TO pg_monitor;



GRANT SELECT ON TABLE papers.xml_revisions TO pg_monitor;



GRANT SELECT ON TABLE papers.author TO pg_monitor;



GRANT SELECT ON TABLE papers.paper TO pg_monitor;



REFRESH MATERIALIZED VIEW public.r_library;



REFRESH MATERIALIZED VIEW public.u_sums;





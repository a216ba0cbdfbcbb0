// The documents that the user may read, by schema, each with its tree.
import {Latest} from '../common/api.js';
import {byId, debounced, fill, html, onKeys} from '../common/dom.js';
import {busyNotice, button, emptyNotice, failureNotice} from '../common/notice.js';
import {TreeView} from '../common/tree_view.js';
import {loadOutline} from './outline.js';

const shortKinds = {
    'mediated document': 'mediated', 'stored document': 'stored', 'materialized view': 'view',
    'partitioned table': 'table', 'foreign table': 'foreign',
};

export function docCall(reference) {
    return `doc("${reference.replaceAll('&', '&amp;').replaceAll('"', '""')}")`;
}

function expressionOf(node) {
    let owner = node;
    while (owner && !owner.document)
        owner = owner.parent;
    return owner && docCall(owner.document.reference) + (node.path ?? '');
}

export class DocumentList {
    documents = [];
    #options;
    #jobs = new Latest();
    #groups = [];
    #tree = new TreeView({
        label: 'Documents',
        describe: (node) => this.#describe(node),
        onActivate: (node, isByKey) => (isByKey && expressionOf(node) ? this.#insert(node) : this.#tree.toggle(node)),
    });

    // Options: onInsert(expression), onLoaded().
    constructor(options) {
        this.#options = options;
        byId('reload-documents').onclick = () => this.reload();
        byId('document-filter').oninput = debounced(200, () => this.reload());
        onKeys(byId('document-filter'), {ArrowDown: () => this.#tree.focus()});
        fill(byId('documents'), busyNotice('Loading…'));
    }

    async reload() {
        const filter = byId('document-filter').value;
        try {
            const documents = await this.#jobs.start().rows('documents', filter);
            this.#show(documents, filter);
            if (!filter) {
                this.documents = documents;
                this.#options.onLoaded();
            }
        } catch (failure) {
            if (!failure.isCancellation)
                fill(byId('documents'), failureNotice(failure, button('Try again', () => this.reload())));
        }
    }

    #show(documents, filter) {
        const wereOpen = new Set(this.#groups.flatMap((group) => group.children)
            .filter((node) => node.isOpen).map((node) => node.document.reference));
        const groups = new Map();
        for (const entry of documents) {
            if (!groups.has(entry.schema)) {
                const isOpen = Boolean(filter) || entry.place !== null || groups.size === 0;
                groups.set(entry.schema, {label: entry.schema, total: Number(entry.total), children: [], isOpen});
            }
            groups.get(entry.schema).children.push({label: entry.name, document: entry, load: () => loadOutline(entry)});
        }
        this.#groups = [...groups.values()];
        fill(byId('documents'), documents.length > 0 ? this.#tree.element
            : emptyNotice('No documents', filter ? 'No name holds that text.' : 'Each table that you may read is one.'));
        this.#tree.show(this.#groups);
        this.#groups.flatMap((group) => group.children).filter((node) => wereOpen.has(node.document.reference))
            .forEach((node) => this.#tree.toggle(node));
    }

    #insert(node) {
        this.#options.onInsert(expressionOf(node));
    }

    #describe(node) {
        const label = html('span', {class: 'label'}, node.label);
        if (node.total) {
            const isCut = node.total > node.children.length;
            const count = isCut ? `${node.children.length} of ${node.total}; filter for more` : String(node.total);
            return {content: [label, html('span', {class: 'note'}, count)], attributes: {class: 'group'}};
        }
        const kind = node.document?.kind;
        const insert = html('span', {'class': 'insert', 'aria-hidden': 'true', 'onclick': (event) => {
            event.stopPropagation();
            this.#insert(node);
        }}, 'Insert');
        return {
            content: [label, html('span', {class: 'note'}, shortKinds[kind] ?? kind ?? node.note), insert],
            attributes: {class: kind ? 'document' : 'step', title: expressionOf(node)},
        };
    }
}

// The two trees, and what is picked and selected in them. A click in one and then in the other makes a link.
import {byId, counted, fill, html, refill, shortened} from '../common/dom.js';
import {busyNotice, button, emptyNotice, failureNotice} from '../common/notice.js';
import {withoutNamespaces} from '../common/path_tree.js';
import {enableTabArrows} from '../common/tabs.js';
import {TreeView} from '../common/tree_view.js';
import {drawLines} from './lines.js';
import {newLink, nodesOf, shapeToRecord, togglePart} from './link.js';

export function shapeName(has) {
    return withoutNamespaces(has).trim() || 'text only';
}

// Leaves a child that is already there alone, which keeps its focus and its scrolling.
function showIn(pane, child) {
    if (pane.firstChild !== child)
        fill(pane, child);
}

export class Board {
    #draft;
    #trees;
    #onChange;
    #place = 0;  // of the local document that is shown
    #picked;  // {side, node}
    #selectedId;
    #ends = new Map();  // for each link of the document shown: {global: node, local: nodes}
    #linksAt = new Map();  // by node
    #views = {global: this.#treeView('global', 'Global paths'), local: this.#treeView('local', 'Local paths')};

    constructor(draft, trees, onChange) {
        [this.#draft, this.#trees, this.#onChange] = [draft, trees, onChange];
        enableTabArrows(byId('local-tabs'));
        for (const pane of [byId('global-tree'), byId('local-tree')]) {
            pane.onscroll = () => this.#drawLines();
            new ResizeObserver(pane.onscroll).observe(pane);
        }
    }

    get place() {
        return Math.min(this.#place, this.#draft.mapping.locals.length - 1);
    }

    get local() {
        return this.#draft.mapping.locals[this.place];
    }

    get localTree() {
        return this.local && this.#trees.entryFor(this.local).tree;
    }

    get selected() {
        return this.local?.links.find((link) => link.id === this.#selectedId);
    }

    showLocal(place) {
        this.#place = place;
        if (this.#picked?.side === 'local')
            this.#picked = undefined;
        this.#onChange();
    }

    select(link) {
        [this.#picked, this.#selectedId] = [undefined, link?.id];
        if (link)
            this.#place = this.#draft.mapping.locals.findIndex(({links}) => links.some(({id}) => id === link.id));
        this.#onChange();
        const ends = this.#ends.get(this.selected);
        if (ends?.local.length > 0) {
            this.#views.global.reveal(ends.global);
            this.#views.local.reveal(ends.local[0]);
        }
    }

    focus() {
        this.#views.global.focus();
    }

    render() {
        const trees = {global: this.#draft.globalTree, local: this.localTree};
        if (this.#picked && !trees[this.#picked.side]?.nodes.includes(this.#picked.node))
            this.#picked = undefined;
        this.#findEnds(trees);
        this.#renderGlobal(trees.global);
        this.#renderLocal();
        fill(byId('next-step'), this.#nextStep(trees));
    }

    #treeView(side, label) {
        return new TreeView({
            label,
            describe: (node) => this.#describe(node),
            onActivate: (node, isByKey) => this.#activate(side, node, isByKey),
            onLayout: () => this.#drawLines(),
        });
    }

    #findEnds(trees) {
        this.#ends.clear();
        this.#linksAt.clear();
        for (const link of this.local?.links ?? []) {
            const [global] = trees.global.nodesAt(link.source);
            const local = trees.local ? link.paths.flatMap((path) => nodesOf(link, path, trees.local)) : [];
            this.#ends.set(link, {global, local});
            for (const node of [global, ...local])
                this.#linksAt.set(node, [...this.#linksAt.get(node) ?? [], link]);
        }
    }

    #renderGlobal(tree) {
        const {title} = this.#draft.mapping.global;
        fill(byId('global-summary'), tree.nodes.length > 0 && `${title} · ${counted(tree.nodes.length, 'path')}`);
        showIn(byId('global-tree'), tree.nodes.length > 0 ? this.#views.global.element
            : emptyNotice('No global schema', 'This is the shape that queries will see. Upload or drop a DTD, ' +
                'an XML Schema or a sample document.'));
        this.#views.global.show(tree.roots);
    }

    #renderLocal() {
        refill(byId('local-tabs'), this.#draft.mapping.locals.map(({name, links}, place) =>
            button(name, () => this.showLocal(place), {
                'role': 'tab', 'aria-selected': String(place === this.place), 'tabindex': place === this.place ? 0 : -1,
                'data-key': `local ${place}`, 'data-count': links.length || '',
            })));
        byId('remove-local').disabled = !this.local;
        byId('by-shape').parentElement.hidden = !this.local;
        byId('by-shape').checked = !this.local?.schema && this.local?.byShape !== false;
        showIn(byId('local-tree'), this.localTree ? this.#views.local.element : this.#localNotice());
        this.#views.local.show(this.localTree?.roots ?? []);
    }

    #localNotice() {
        if (!this.local)
            return emptyNotice('No local document', 'Add a table, a view or a stored document, or upload an XML file.');
        const {failure, job, retry} = this.#trees.entryFor(this.local);
        if (!failure)
            return busyNotice('Reading the document…', button('Cancel', () => job.cancel()));
        const again = button('Try again', () => {
            retry();
            this.#onChange();
        });
        return failure.isCancellation ? emptyNotice('Cancelled', 'A DTD gives the tree without reading the document.', again)
            : failureNotice(failure, again);
    }

    #nextStep(trees) {
        if (trees.global.nodes.length === 0)
            return 'Start with the global schema, or open a saved mapping.';
        if (!this.local)
            return 'Now add a local document.';
        if (this.#picked) {
            const other = this.#picked.side === 'global' ? 'local' : 'global';
            return `Click the ${other} node that goes with ${withoutNamespaces(this.#picked.node.path)}. Esc lets go.`;
        }
        if (this.selected?.kind === 'merge')
            return 'Click local nodes to add them to the merge, or to take them out. A global node starts the next link.';
        return this.selected ? 'Choose the kind and function on the right, or click a node to start the next link.'
            : 'Click a global node and then a local one to link them. Link repeating elements as well as their values.';
    }

    #describe(node) {
        const links = this.#linksAt.get(node) ?? [];
        const shape = shapeToRecord(node);
        const note = node.isCut ? 'continues…' : node.sample ? shortened(node.sample, 120) : '';
        const classes = [links.length > 0 && 'linked', links.includes(this.selected) && `ends-link ${this.selected.kind}`];
        return {
            content: [
                html('span', {class: 'label'}, node.label),
                html('span', {class: 'index'}, node.index),
                shape !== null && html('span', {class: 'shape', title: shapeName(shape)}, shortened(shapeName(shape), 36)),
                node.occurrences > 1 && html('span', {class: 'index'}, `×${Number(node.occurrences).toLocaleString('en')}`),
                html('span', {class: 'note'}, note),
            ],
            attributes: {
                'class': classes.filter(Boolean).join(' '), 'title': node.path,
                'aria-selected': String(node === this.#picked?.node),
                'aria-description': links.length > 0 && counted(links.length, 'link'),
            },
        };
    }

    #activate(side, node, isByKey) {
        const picked = this.#picked;
        const other = side === 'global' ? 'local' : 'global';
        if (picked?.side === other) {
            this.#link({[side]: node, [other]: picked.node});
        } else if (side === 'local' && this.selected?.kind === 'merge') {
            this.#draft.changeLink(this.#selectedId, (link) => togglePart(link, node));
        } else {
            [this.#picked, this.#selectedId] = [picked?.node === node ? undefined : {side, node}, undefined];
            this.#onChange();
            if (isByKey && this.#picked)
                this.#views[other].focus();
        }
    }

    // Two nodes that are linked already select their link.
    #link({global, local}) {
        const known = this.#linksAt.get(local)?.find((link) => link.source === global.path);
        const link = known ?? newLink({source: global.path, paths: [local.path], has: shapeToRecord(local)});
        [this.#picked, this.#selectedId] = [undefined, link.id];
        if (known)
            this.#onChange();
        else
            this.#draft.change(({locals}) => locals[this.place].links.push(link));
    }

    #drawLines() {
        const rowOf = (side, node) => this.#views[side].rowOf(node);
        const lines = [...this.#ends].map(([link, {global, local}]) => ({
            link, isSelected: link === this.selected, from: rowOf('global', global),
            to: [...new Set(local.map((node) => rowOf('local', node)))].filter((row) => row?.isConnected),
        }));
        drawLines(byId('lines'), lines.filter(({from}) => from?.isConnected), (link) => this.select(link));
    }
}

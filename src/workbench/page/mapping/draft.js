// The mapping that is being edited, with its history.
import {recall, remember} from '../common/memory.js';
import {PathTree} from '../common/path_tree.js';
import {writeDdxmi} from './ddxmi.js';

const longestHistory = 200;

export const emptyMapping = {
    header: '',  // the DDXMI.header element, as text
    global: {title: '', schema: '', rows: [], sources: []},  // replaced whole, never changed
    conversions: {},  // by global path, the operation for the values of every document
    locals: [],  // {name, links, byShape, schema}
};

export function removeLinks(mapping, isUnwanted) {
    for (const local of mapping.locals)
        local.links = local.links.filter((link) => !isUnwanted(link));
}

export class Draft {
    mapping;
    // Of the mediated document that this is a version of: {schema, name, path, body, text, hasNotes}.
    // `body` is what the database holds, and `text` how this page writes the same.
    saved;
    #past = [];
    #future = [];
    #lastTopic;
    #onChange;
    #trees = new WeakMap();

    constructor(onChange) {
        ({mapping: this.mapping, saved: this.saved} = recall('draft', {mapping: emptyMapping}));
        this.#onChange = onChange;
    }

    get globalTree() {
        const {global} = this.mapping;
        if (!this.#trees.has(global)) {
            const tree = new PathTree(global.rows);
            global.sources.forEach((path) => tree.include(path));
            this.#trees.set(global, tree);
        }
        return this.#trees.get(global);
    }

    get text() {
        return writeDdxmi(this.mapping, this.globalTree);
    }

    get links() {
        return this.mapping.locals.flatMap((local) => local.links);
    }

    get hasUnsavedWork() {
        return this.saved ? this.text !== this.saved.text : this.links.length > 0;
    }

    get canUndo() {
        return this.#past.length > 0;
    }

    get canRedo() {
        return this.#future.length > 0;
    }

    start(mapping, saved) {
        [this.mapping, this.#past, this.#future, this.#lastTopic] = [mapping, [], [], undefined];
        this.markSaved(saved);
    }

    markSaved(saved) {
        this.saved = saved && {text: this.text, ...saved};
        this.#changed();
    }

    // `edit` alters a copy. Successive changes with one topic, such as the keys typed in a field, are undone as one.
    change(edit, topic) {
        const {global, ...rest} = this.mapping;
        const copy = {global, ...structuredClone(rest)};
        edit(copy);
        if (!topic || topic !== this.#lastTopic)
            this.#past = [...this.#past.slice(-longestHistory), this.mapping];
        [this.mapping, this.#future, this.#lastTopic] = [copy, [], topic];
        this.#changed();
    }

    changeLink(id, edit, topic) {
        this.change(({locals}) => edit(locals.flatMap((local) => local.links).find((link) => link.id === id)), topic);
    }

    undo() {
        this.#travel(this.#past, this.#future);
    }

    redo() {
        this.#travel(this.#future, this.#past);
    }

    #travel(from, to) {
        if (from.length === 0)
            return;
        to.push(this.mapping);
        [this.mapping, this.#lastTopic] = [from.pop(), undefined];
        this.#changed();
    }

    #changed() {
        remember('draft', {mapping: this.mapping, saved: this.saved});
        this.#onChange();
    }
}

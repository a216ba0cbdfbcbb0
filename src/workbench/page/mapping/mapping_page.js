// The Mapping page: its commands, which bring in schemas and documents, and open and save mappings.
import {ask, Failure, Job} from '../common/api.js';
import {confirmAction, showFailure, whileBusy} from '../common/dialog.js';
import {byId, counted, fill} from '../common/dom.js';
import {recall, remember} from '../common/memory.js';
import {docCall} from '../query/document_list.js';
import {Board} from './board.js';
import {Draft, emptyMapping, removeLinks} from './draft.js';
import {download, onDrop, onFile, readText} from './files.js';
import {LinkEditor} from './link_editor.js';
import {hasShapes, LocalTrees} from './local_trees.js';
import {Output} from './output.js';
import {pickDocument} from './picker.js';
import {findMapping, readMapping, saveMapping, storeUpload} from './storage.js';

export class MappingPage {
    #options;
    #session = {};
    // A mapping's names are looked up in the schema that holds it.
    #settings = () => ({searchPath: this.#draft.saved?.path ?? this.#session.path ?? ''});
    #draft = new Draft(() => this.#render());
    #trees = new LocalTrees({settings: this.#settings, onLoaded: () => this.#render()});
    #board = new Board(this.#draft, this.#trees, () => this.#render());
    #editor = new LinkEditor(this.#draft, this.#settings);
    #output = new Output(this.#draft, {settings: this.#settings, onSelect: (link) => this.#board.select(link)});

    // Options: onDocumentsChanged(), onQuery(text).
    constructor(options) {
        this.#options = options;
        const commands = {
            'new-mapping': () => this.#new(),
            'open-mapping': () => this.#open(),
            'save-mapping': () => this.#save(),
            'query-mapping': () => this.#query(),
            'undo': () => this.#draft.undo(),
            'redo': () => this.#draft.redo(),
            'upload-global': () => byId('global-file').click(),
            'copy-global': () => this.#copyGlobal(),
            'add-local': () => this.#pickLocal(),
            'upload-local': () => byId('local-file').click(),
            'remove-local': () => this.#draft.change(({locals}) => locals.splice(this.#board.place, 1)),
            'by-shape': (event) => this.#changeLocal({byShape: event.target.checked, schema: undefined}),
            'remove-link': () => this.#removeLink(),
            'download-ddxmi': () => download(`${this.#name || 'mapping'}.ddxmi`, this.#draft.text),
        };
        for (const [id, command] of Object.entries(commands))
            byId(id).onclick = command;
        const uploads = {global: (file) => this.#uploadGlobal(file), local: (file) => this.#uploadLocal(file)};
        for (const [side, take] of Object.entries(uploads)) {
            onFile(byId(`${side}-file`), take);
            onDrop(byId(`${side}-pane`), take);
        }
        onFile(byId('mapping-file'), (file) => this.#import(file));
        byId('mapping-name').value = recall('mapping-name', '');
        byId('mapping-name').oninput = () => this.#showState();
        window.addEventListener('beforeunload', (event) => this.#draft.hasUnsavedWork && event.preventDefault());
        // The masthead reports a failure, and saving asks again.
        this.#readSession().catch(() => {});
    }

    onShown() {
        this.#render();
    }

    focus() {
        this.#board.focus();
    }

    actionFor(key, target) {
        const isInField = target.matches('textarea, input:not([type=radio], [type=checkbox])');
        return {
            'Ctrl+S': () => this.#save(),
            'Escape': () => this.#board.select(undefined),
            'Ctrl+Z': !isInField && (() => this.#draft.undo()),
            'Ctrl+Shift+Z': !isInField && (() => this.#draft.redo()),
            'Delete': !isInField && (() => this.#removeLink()),
        }[key];
    }

    get #name() {
        return byId('mapping-name').value.trim();
    }

    get #isSaved() {
        return this.#draft.saved?.name === this.#name && !this.#draft.hasUnsavedWork;
    }

    async #readSession() {
        [this.#session] = await ask('session');
    }

    #render() {
        this.#board.render();
        this.#editor.show(this.#board.selected, this.#board.localTree);
        this.#output.show(this.#board.selected);
        this.#showState();
    }

    #showState() {
        const {saved, links, canUndo, canRedo} = this.#draft;
        remember('mapping-name', this.#name);
        fill(byId('save-state'), this.#isSaved ? `Saved in schema ${saved.schema}` : (saved || links.length > 0) && 'Not saved');
        for (const id of ['save-mapping', 'query-mapping', 'download-ddxmi'])
            byId(id).disabled = links.length === 0;
        byId('undo').disabled = !canUndo;
        byId('redo').disabled = !canRedo;
    }

    // Gives what the work gives, or nothing if it fails or is cancelled.
    async #attempt(what, work, settings = this.#settings()) {
        const job = new Job(settings);
        try {
            return await whileBusy(`${what[0].toUpperCase()}${what.slice(1)}`, job, () => work(job));
        } catch (failure) {
            if (!failure.isCancellation)
                await showFailure(`Could not ${what}`, failure);
            return undefined;
        }
    }

    async #mayDiscard() {
        return !this.#draft.hasUnsavedWork ||
            confirmAction('Discard the changes?', 'The mapping on this page has not been saved.', 'Discard');
    }

    #start(name, mapping, saved) {
        byId('mapping-name').value = name;
        this.#trees.clear();
        this.#draft.start(mapping, saved);
        this.#board.showLocal(0);
    }

    async #new() {
        if (await this.#mayDiscard())
            this.#start('', emptyMapping);
    }

    async #open() {
        const other = 'From a DDXMI file…';
        const entry = await pickDocument('Open a mediated document', {accepts: ({kind}) => kind === 'mediated document', other});
        if (entry === other) {
            byId('mapping-file').click();
        } else if (entry && await this.#mayDiscard()) {
            await this.#attempt(`open ${entry.name}`, async (job) => {
                const saved = await findMapping(job, entry);
                const {mapping, hasNotes} = await readMapping(job, saved.body);
                this.#start(entry.name, mapping, {...saved, hasNotes});
            });
        }
    }

    async #import(file) {
        if (!await this.#mayDiscard())
            return;
        await this.#attempt(`open ${file.name}`, async (job) => {
            const {mapping} = await readMapping(job, (await readText(file)).text);
            this.#start(file.name.replace(/\.ddxmi$/, ''), mapping);
        });
    }

    async #save() {
        if (this.#draft.links.length === 0)
            return;
        if (!this.#name) {
            fill(byId('save-state'), 'Give the document a name first');
            byId('mapping-name').focus();
            return;
        }
        await this.#attempt(`save ${this.#name}`, async (job) => {
            await this.#readSession();
            const {schema} = this.#draft.saved ?? this.#session;
            const saved = await saveMapping(job, {schema, name: this.#name}, this.#draft);
            if (saved) {
                this.#draft.markSaved(saved);
                this.#options.onDocumentsChanged();
            }
        });
    }

    async #query() {
        if (!this.#isSaved)
            await this.#save();
        if (!this.#isSaved)
            return;
        const {schema, name} = this.#draft.saved;
        this.#options.onQuery(`${docCall(schema === this.#session.schema ? name : `${schema}.${name}`)}/*/*`);
    }

    #removeLink() {
        const {selected} = this.#board;
        if (selected)
            this.#draft.change((mapping) => removeLinks(mapping, ({id}) => id === selected.id));
    }

    async #setGlobal(title, schema, rows) {
        const paths = new Set(rows.map((row) => row.path));
        const isLost = (link) => !paths.has(link.source);
        const lost = this.#draft.links.filter(isLost).length;
        const warning = `It has no node for ${counted(lost, 'link')}, which would be removed.`;
        if (lost > 0 && !await confirmAction(`Use ${title}?`, warning, 'Use it'))
            return;
        this.#draft.change((mapping) => {
            mapping.global = {title, schema, rows, sources: []};
            removeLinks(mapping, isLost);
        });
    }

    #uploadGlobal(file) {
        return this.#attempt(`read ${file.name}`, async (job) => {
            const {text, isSchema} = await readText(file);
            const rows = await (isSchema ? job.rows('dtd_path_nodes', text, '') : job.rows('xml_path_nodes', text));
            await this.#setGlobal(file.name, isSchema ? text : '', rows);
        });
    }

    async #copyGlobal() {
        const entry = await pickDocument('Take the global tree from', {settings: this.#settings()});
        if (entry) {
            await this.#attempt(`read ${entry.reference}`,
                async (job) => this.#setGlobal(entry.reference, '', await job.rows('path_nodes', entry.reference, 'false')));
        }
    }

    #addLocal(name, byShape) {
        const placeOf = () => this.#draft.mapping.locals.findIndex((local) => local.name === name);
        if (placeOf() < 0)
            this.#draft.change(({locals}) => locals.push({name, byShape, links: []}));
        this.#board.showLocal(placeOf());
    }

    #changeLocal(properties) {
        this.#draft.change(({locals}) => Object.assign(locals[this.#board.place], properties));
    }

    async #pickLocal() {
        const {saved} = this.#draft;
        const entry = await pickDocument('Add a local document', {
            settings: this.#settings(), accepts: ({schema, name}) => schema !== saved?.schema || name !== saved.name,
        });
        if (entry)
            this.#addLocal(entry.reference, hasShapes(entry));
    }

    #uploadLocal(file) {
        return this.#attempt(`upload ${file.name}`, async (job) => {
            const {text, isSchema} = await readText(file);
            if (isSchema) {
                if (!this.#board.local)
                    throw new Failure({message: 'a schema holds no data', hint: 'Add the document that it describes first.'});
                await job.rows('dtd_path_nodes', text, '');
                this.#changeLocal({schema: text});
                return;
            }
            const name = await storeUpload(job, file);
            if (name) {
                this.#trees.clear();
                this.#addLocal(name, true);
                this.#output.recheck();
                this.#options.onDocumentsChanged();
            }
        });
    }
}

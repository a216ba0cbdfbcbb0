// The Query page: checks and plans the query as it is typed, and runs it.
import {Failure, Latest} from '../common/api.js';
import {byId, counted, debounced, fill, html} from '../common/dom.js';
import {recall, remember} from '../common/memory.js';
import {busyNotice, button, emptyNotice, failureNotice, inOneLine} from '../common/notice.js';
import {ResultView} from '../common/result_view.js';
import {complete} from './completion.js';
import {docCall, DocumentList} from './document_list.js';
import {History} from './history.js';
import {Inspector} from './inspector.js';
import {readPlan} from './plan.js';
import {QueryEditor} from './query_editor.js';

const pauseBeforeCheck = 400;

// The text itself is sent, since JavaScript would round large numbers.
function checkedVariables(text) {
    try {
        if (JSON.parse(text)?.constructor === Object)
            return text;
    } catch {
        // Reported below.
    }
    throw new Failure({message: 'the variables are not a JSON object', hint: 'Under Options, write them as {"year": 1820}.'});
}

export class QueryPage {
    #checks = new Latest();
    #measurements = new Latest();
    #isMeasuring = false;
    #hasRun = false;
    #checkSoon = debounced(pauseBeforeCheck, () => this.#check());

    #editor = new QueryEditor({
        text: recall('query', ''),
        onChange: () => this.#onChange(),
        onComplete: (editor) => complete(editor, this.#documents.documents),
    });
    #documents = new DocumentList({
        onInsert: (expression) => this.#editor.insert(expression),
        onLoaded: () => this.#hasRun || this.#showWelcome(),
    });
    #history = new History((query) => {
        this.#editor.text = query;
    });
    #inspector = new Inspector({
        onShapeChange: () => this.#check(),
        onRunLocal: (source) => {
            byId('run-on').value = source;
            this.#run();
        },
    });
    #result = new ResultView(byId('result'), {
        title: 'Result',
        onBusy: () => this.#showBusy(),
    });

    constructor() {
        byId('run').onclick = () => this.#run();
        byId('cancel').onclick = () => this.#cancel();
        byId('measure').onclick = () => this.#measure();
        byId('show-options').onclick = () => this.#showOptions(byId('options').hidden);
        for (const id of ['variables', 'strategy']) {
            byId(id).value = recall(id, '');
            byId(id).oninput = () => {
                remember(id, byId(id).value);
                this.#onChange();
            };
            if (byId(id).value)
                this.#showOptions(true);
        }
        this.#inspector.clear();
        this.#showWelcome();
        this.reloadDocuments();
    }

    reloadDocuments() {
        this.#documents.reload();
    }

    // A mapping may have changed meanwhile.
    onShown() {
        this.#check();
    }

    focus() {
        this.#editor.focus();
    }

    actionFor(key) {
        return {
            'Ctrl+Enter': () => this.#run(),
            'Escape': (this.#result.isBusy || this.#isMeasuring) && (() => this.#cancel()),
            'Alt+PageUp': () => this.#result.turn(-1),
            'Alt+PageDown': () => this.#result.turn(1),
        }[key];
    }

    // The text that it replaces goes into the history.
    runText(text) {
        if (this.#editor.text.trim())
            this.#history.add(this.#editor.text);
        this.#editor.text = text;
        byId('run-on').value = '';
        this.focus();
        this.#run();
    }

    get #settings() {
        return {strategy: byId('strategy').value};
    }

    get #variables() {
        return byId('variables').value.trim() || '{}';
    }

    #showOptions(areShown) {
        byId('options').hidden = !areShown;
        byId('show-options').setAttribute('aria-expanded', areShown);
    }

    #showWelcome() {
        const examples = ['mediated document', 'table', 'XML view']
            .map((kind) => this.#documents.documents.find((entry) => entry.kind === kind)).filter(Boolean)
            .map(({reference}) => `${docCall(reference)}/*/*`);
        this.#result.clear(emptyNotice('Nothing has run yet',
            `Ctrl+Enter runs the query.${examples.length > 0 ? ' Or start from one of these:' : ''}`,
            ...examples.map((text) => button(text, () => this.runText(text), {class: 'mono'}))));
    }

    #showBusy() {
        byId('cancel').disabled = !this.#result.isBusy && !this.#isMeasuring;
    }

    #diagnose(kind, ...content) {
        fill(byId('diagnosis'), ...content).className = `strip ${kind}`;
    }

    #onChange() {
        remember('query', this.#editor.text);
        this.#checks.cancel();
        this.#inspector.setStale(true);
        this.#diagnose('pending', 'Checking…');
        this.#checkSoon();
    }

    async #explain(job, query, runs) {
        const rows = await job.rows('explain', query, checkedVariables(this.#variables), String(runs));
        return readPlan(rows.map((row) => row.line));
    }

    async #check() {
        const query = this.#editor.text;
        const job = this.#checks.start(this.#settings);
        if (!query.trim()) {
            this.#diagnose('');
            this.#inspector.clear();
            this.#offerSources([]);
            return;
        }
        try {
            const plan = await this.#explain(job, query, false);
            this.#inspector.showPlan(plan);
            await this.#showLocalQueries(job, query);
            this.#diagnose('ok', `Valid · ${counted(plan.statements.length, 'SQL statement')}`);
        } catch (failure) {
            if (failure.isCancellation)
                return;
            this.#inspector.setStale(true);
            this.#diagnose('error', html('span', {class: 'grow'}, inOneLine(failure)),
                this.#editor.markError(failure) && button('Show', () => this.#editor.goToError(), {class: 'quiet'}));
        }
    }

    async #showLocalQueries(job, query) {
        try {
            const queries = await job.rows('local_queries', query, this.#inspector.shape);
            this.#inspector.showLocalQueries(queries);
            this.#offerSources(queries.map(({source}) => source));
        } catch (failure) {
            if (failure.isCancellation)
                throw failure;
            this.#inspector.showLocalQueries([], failure);
            this.#offerSources([]);
        }
    }

    #offerSources(sources) {
        const list = byId('run-on');
        const chosen = list.value;
        fill(list, html('option', {value: ''}, 'on all local documents'),
            sources.map((source) => html('option', {value: source, selected: source === chosen}, `on ${source}`)));
        list.hidden = sources.length === 0;
    }

    async #run() {
        const query = this.#editor.text;
        if (!query.trim()) {
            this.focus();
            return;
        }
        const [only, shape, variables] = [byId('run-on').value, this.#inspector.shape, this.#variables];
        let runsQueryItself = true;
        this.#hasRun = true;
        this.#history.add(query);

        // The choice of a local document or shape is kept from query to query, and counts where it can.
        const getParts = async (job) => {
            checkedVariables(variables);
            const locals = only || shape === 'local' ? await job.rows('local_queries', query, shape) : [];
            const chosen = locals.filter(({source}) => !only || source === only);
            if (chosen.length === 0)
                return [{query}];
            runsQueryItself = false;
            return chosen.map((local) => ({query: local.query, title: !only && local.source}));
        };
        await this.#result.run(getParts, {
            settings: this.#settings, variables,
            scope: () => !runsQueryItself && `${only || 'each local document'}, in ${shape} shape`,
            onFailure: (failure) => runsQueryItself && query === this.#editor.text &&
                this.#editor.markError(failure) && button('Show in the query', () => this.#editor.goToError()),
        });
    }

    async #measure() {
        if (this.#isMeasuring || !this.#editor.text.trim())
            return;
        this.#isMeasuring = true;
        this.#showBusy();
        this.#inspector.setStale(false);
        this.#inspector.showInSqlTab(busyNotice('Measuring…', button('Cancel', () => this.#cancel())));
        try {
            const job = this.#measurements.start(this.#settings);
            this.#inspector.showPlan(await this.#explain(job, this.#editor.text, true));
        } catch (failure) {
            if (failure.isCancellation)
                this.#check();
            else
                this.#inspector.showInSqlTab(failureNotice(failure));
        }
        this.#isMeasuring = false;
        this.#showBusy();
    }

    #cancel() {
        this.#result.cancel();
        this.#measurements.cancel();
    }
}

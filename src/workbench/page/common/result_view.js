// Runs a query and shows its result as foldable XML, page by page.
import {Latest} from './api.js';
import {createXmlViewer, rangeOverLines} from './code.js';
import {copyButton, counted, fill, html} from './dom.js';
import {busyNotice, button, emptyNotice, failureNotice} from './notice.js';
import {ResultReader} from './result_reader.js';

function duration(milliseconds) {
    return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

export class ResultView {
    isBusy = false;
    #options;
    #jobs = new Latest();
    #run;  // {job, reader, pages, position, scope, onFailure, milliseconds}
    #clock;
    #viewer;

    #summary = html('span', {class: 'summary muted', role: 'status'});
    #notice = html('div', {class: 'scroll'});
    #code = html('div', {class: 'code'});
    #previous = button('‹', () => this.turn(-1), {'aria-label': 'Previous page', 'title': 'Alt+PageUp'});
    #next = button('›', () => this.turn(1), {'aria-label': 'Next page', 'title': 'Alt+PageDown'});
    #pageNumber = html('span');
    #pager = html('span', {class: 'pager'}, this.#previous, this.#pageNumber, this.#next);
    #indents = html('input', {type: 'checkbox', checked: true, onchange: () => this.#showPage()});
    #fold = button('Fold', () => this.#toggleFolds(), {class: 'quiet'});
    #tools = html('span', {class: 'tools push'}, this.#pager, html('label', {}, this.#indents, 'Indent'), this.#fold,
        copyButton(() => this.#viewer.getValue()));

    // Options: title, onBusy().
    constructor(parent, options = {}) {
        this.#options = options;
        fill(parent, html('div', {class: 'bar'}, options.title && html('h2', {}, options.title), this.#summary,
            this.#tools), this.#notice, this.#code);
        this.#viewer = createXmlViewer(this.#code, 'Result');
    }

    // `getParts(job)` gives the queries to run; `scope()` may say on what, and `onFailure` give a button to show.
    async run(getParts, {settings, variables = '{}', scope, onFailure}) {
        const run = {job: this.#jobs.start(settings), pages: [], position: 0, scope, onFailure};
        const start = performance.now();
        this.#run = run;
        this.#showNotice(busyNotice('Running…', button('Cancel', () => this.cancel())));
        await this.#fetch(run, async () => {
            run.reader = new ResultReader(run.job, await getParts(run.job), variables);
            run.pages.push(await run.reader.nextPage());
            run.milliseconds = performance.now() - start;
        });
    }

    async turn(step) {
        const run = this.#run;
        if (!run?.pages.length || this.isBusy)
            return;
        const position = run.position + step;
        if (run.pages[position]) {
            run.position = position;
            this.#showPage();
        } else if (step > 0 && run.reader?.hasMore) {
            await this.#fetch(run, async () => {
                run.position = position;
                run.pages.push(await run.reader.nextPage());
            });
        }
    }

    cancel() {
        if (this.isBusy)
            this.#jobs.cancel();
    }

    // Drops the result, and shows the notice in its place.
    clear(notice) {
        this.#jobs.cancel();
        this.#run = undefined;
        this.#setBusy(false);
        this.#showNotice(notice);
    }

    async #fetch(run, work) {
        this.#setBusy(true);
        const failure = await work().catch((caught) => caught);
        if (run !== this.#run)
            return;
        this.#setBusy(false);
        if (!failure) {
            this.#showPage();
            return;
        }
        run.reader = undefined;
        const back = run.pages.length > 0 && button('Back to the pages read', () => this.turn(-1));
        this.#showNotice(failure.isCancellation ? emptyNotice('Cancelled', 'The query was stopped.', back)
            : failureNotice(failure, run.onFailure?.(failure), back));
    }

    #setBusy(isBusy) {
        const start = performance.now();
        clearInterval(this.#clock);
        if (isBusy)
            this.#clock = setInterval(() => fill(this.#summary, `${Math.round((performance.now() - start) / 1000)} s…`), 1000);
        this.isBusy = isBusy;
        this.#code.setAttribute('aria-busy', isBusy);
        this.#options.onBusy?.();
    }

    #showNotice(notice) {
        fill(this.#notice, notice);
        fill(this.#summary);
        this.#notice.hidden = !notice;
        this.#code.hidden = this.#tools.hidden = Boolean(notice);
    }

    #showPage() {
        const {pages, position, reader, scope, milliseconds} = this.#run;
        const page = pages[position];
        const hasNext = position < pages.length - 1 || Boolean(reader?.hasMore);
        const isPaged = position > 0 || hasNext || !reader;

        this.#showNotice(page.lastItem === 0 && emptyNotice('No items', 'The query ran, and its result is empty.'));
        this.#viewer.setValue(this.#indents.checked ? page.indented : page.plain);
        this.#viewer.refresh();
        this.#viewer.clearHistory();
        fill(this.#fold, 'Fold');
        fill(this.#summary, [isPaged ? itemRange(page) : counted(page.lastItem, 'item'), scope?.(),
            position === 0 && duration(milliseconds)].filter(Boolean).join(' · '));
        this.#pager.hidden = !isPaged;
        fill(this.#pageNumber, `Page ${position + 1}${reader && !reader.hasMore ? ` of ${pages.length}` : ''}`);
        // Not disabled, which would drop the keyboard's focus at the last page.
        this.#previous.setAttribute('aria-disabled', position === 0);
        this.#next.setAttribute('aria-disabled', !hasNext);
    }

    // A lone element stays open, so that its children are seen.
    #toggleFolds() {
        const viewer = this.#viewer;
        const isFolding = this.#fold.textContent === 'Fold';
        const {firstItem, lastItem} = this.#run.pages[this.#run.position];
        viewer.operation(() => {
            viewer.getAllMarks().forEach((mark) => mark.clear());
            for (let line = firstItem === lastItem ? 1 : 0; isFolding && line < viewer.lineCount(); ++line) {
                const start = CodeMirror.Pos(line, 0);
                const range = rangeOverLines(viewer, start);
                if (range) {
                    viewer.foldCode(start, null, 'fold');
                    line = range.to.line;
                }
            }
        });
        fill(this.#fold, isFolding ? 'Unfold' : 'Fold');
    }
}

function itemRange({firstItem, lastItem, startsWithinItem, endsWithinItem}) {
    const [first, last] = [firstItem, lastItem].map((number) => number.toLocaleString('en'));
    if (first === last)
        return startsWithinItem || endsWithinItem ? `Part of item ${first}` : `Item ${first}`;
    return `Items ${first}–${last}`;
}

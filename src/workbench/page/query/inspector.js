// Beside the result: the generated SQL, the local queries and the view tree.
import {highlighted} from '../common/code.js';
import {byId, copyButton, fill, html, refill} from '../common/dom.js';
import {button, emptyNotice, failureNotice} from '../common/notice.js';
import {Tabs} from '../common/tabs.js';
import {viewTreePictures} from './view_tree_picture.js';

const shapes = {global: 'Global shape', local: 'Local shape'};

function card(attributes, heading, body) {
    return html('article', {class: 'card', ...attributes}, html('header', {}, ...heading), body);
}

function statementCard({number, remark, sql}) {
    return card({id: `statement-${number}`, tabindex: -1},
        [html('h3', {}, `Statement ${number}`), html('span', {class: 'muted grow'}, remark), copyButton(() => sql)],
        highlighted(sql, 'statement'));
}

export class Inspector {
    shape = 'global';
    #options;
    #tabs = new Tabs(byId('inspector-tabs'));
    #trees;

    // Options: onShapeChange(), onRunLocal(source).
    constructor(options) {
        this.#options = options;
        new ResizeObserver(() => this.#drawTrees()).observe(byId('view-tree'));
    }

    // What is shown is dimmed while it belongs to an earlier text of the query.
    setStale(isStale) {
        byId('inspector-pane').classList.toggle('stale', isStale);
    }

    clear() {
        this.#trees = undefined;
        this.setStale(false);
        this.#tabs.setCount('sql', 0);
        this.showLocalQueries([]);
        fill(byId('sql'), emptyNotice('No SQL yet', 'The statements of a query appear here as you type it.'));
        fill(byId('view-tree'), emptyNotice('No view tree yet', 'It shows a query composed with the views that it reads.'));
    }

    showPlan({trees, statements, left, totals}) {
        this.#trees = trees;
        this.setStale(false);
        this.#drawTrees();
        this.#tabs.setCount('sql', statements.length);
        fill(byId('sql'),
            totals && html('p', {class: 'totals mono'}, totals),
            statements.length === 0 && emptyNotice('No SQL', 'This query reads no table.'),
            statements.map(statementCard),
            left.length > 0 && card({}, [html('h3', {}, 'Left to the evaluator')],
                html('ul', {}, left.map((line) => html('li', {}, line)))));
    }

    showInSqlTab(notice) {
        this.#tabs.select('sql');
        if (notice)
            fill(byId('sql'), notice);
    }

    showLocalQueries(queries, failure) {
        const hasChoice = queries.length > 0 || failure || this.shape !== 'global';
        this.#tabs.setCount('local-queries', queries.length);
        refill(byId('local-queries'),
            hasChoice && this.#shapeChoice(),
            failure && failureNotice(failure),
            !failure && queries.length === 0 && emptyNotice('No local queries',
                'A query over a mediated document has one for each local document that can contribute.'),
            queries.map(({source, query}) => card({}, [
                html('h3', {class: 'grow'}, source),
                copyButton(() => query),
                button('Run', () => this.#options.onRunLocal(source),
                    {'aria-label': `Run on ${source}`, 'data-key': `run ${source}`}),
            ], highlighted(query, 'query'))));
    }

    #shapeChoice() {
        return html('div', {'class': 'segments', 'role': 'radiogroup', 'aria-label': 'Shape of the result'},
            Object.entries(shapes).map(([shape, name]) => html('label', {}, html('input', {
                'type': 'radio', 'name': 'shape', 'checked': shape === this.shape, 'data-key': shape,
                'onchange': () => {
                    this.shape = shape;
                    this.#options.onShapeChange();
                },
            }), name)));
    }

    #drawTrees() {
        const panel = byId('view-tree');
        if (this.#trees && panel.clientWidth > 0)
            fill(panel, viewTreePictures(this.#trees, panel.clientWidth, (number) => this.#goToStatement(number)));
    }

    #goToStatement(number) {
        this.showInSqlTab();
        byId(`statement-${number}`)?.focus();
    }
}

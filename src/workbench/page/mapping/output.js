// Below the trees: the list of links, the DDXMI, the database's verdict on it, and the document that it makes.
import {Latest} from '../common/api.js';
import {createXmlViewer} from '../common/code.js';
import {byId, debounced, fill, html, onKeys, refill} from '../common/dom.js';
import {emptyNotice, inOneLine} from '../common/notice.js';
import {withoutNamespaces} from '../common/path_tree.js';
import {ResultView} from '../common/result_view.js';
import {Tabs} from '../common/tabs.js';
import {shapeName} from './board.js';
import {composed, kinds, operationOf} from './link.js';

const columns = ['Global node', 'Kind', 'Document', 'Local nodes', 'Operation'];

export class Output {
    #draft;
    #options;
    #text;
    #previewed;
    #checks = new Latest();
    #checkSoon = debounced(400, () => this.#check());
    #tabs = new Tabs(byId('output-tabs'), () => this.#preview());
    #viewer = createXmlViewer(byId('ddxmi'), 'DDXMI');
    #result = new ResultView(byId('preview'));

    // Options: settings(), onSelect(link).
    constructor(draft, options) {
        [this.#draft, this.#options] = [draft, options];
        onKeys(byId('links'), {
            ArrowDown: (event) => event.target.closest('tr')?.nextElementSibling?.click(),
            ArrowUp: (event) => event.target.closest('tr')?.previousElementSibling?.click(),
            Enter: (event) => event.target.click(),
        });
    }

    show(selected) {
        this.#showLinks(selected);
        const text = this.#draft.text;
        if (text === this.#text)
            return;
        this.#text = text;
        const {left, top} = this.#viewer.getScrollInfo();
        this.#viewer.setValue(text);
        this.#viewer.scrollTo(left, top);
        this.recheck();
    }

    // For when the documents may have changed, though the mapping has not.
    recheck() {
        this.#previewed = undefined;
        this.#checks.cancel();
        this.#checkSoon();
    }

    #showLinks(selected) {
        const {locals, conversions} = this.#draft.mapping;
        const places = new Map(this.#draft.globalTree.inTreeOrder().map((node, place) => [node.path, place]));
        const entries = locals.flatMap(({name, links}) => links.map((link) => ({name, link})))
            .sort((one, other) => places.get(one.link.source) - places.get(other.link.source));
        const rows = entries.map(({name, link}) => html('tr', {
            'class': link.kind, 'data-key': link.id, 'aria-current': String(link === selected),
            'tabindex': link === (selected ?? entries[0].link) ? 0 : -1,
            'onclick': (event) => {
                event.currentTarget.focus();
                this.#options.onSelect(link);
            },
        },
        html('td', {class: 'mono'}, withoutNamespaces(link.source)),
        html('td', {class: 'kind'}, `${kinds[link.kind].ratio} ${kinds[link.kind].name}`),
        html('td', {}, name),
        html('td', {class: 'mono'}, withoutNamespaces(link.paths.join(', ')),
            link.has !== null && [' ', html('span', {class: 'shape'}, shapeName(link.has))]),
        html('td', {class: 'mono'}, composed(conversions[link.source], operationOf(link)))));
        this.#tabs.setCount('links', rows.length);
        refill(byId('links'), rows.length === 0 ? emptyNotice('No links yet', 'Those of all local documents are listed here.')
            : html('table', {}, html('thead', {}, html('tr', {}, columns.map((name) => html('th', {}, name)))),
                html('tbody', {}, rows)));
        byId('links').querySelector('[aria-current=true]')?.scrollIntoView({block: 'nearest'});
    }

    async #check() {
        let problem;
        this.#preview();
        try {
            if (this.#draft.links.length > 0)
                await this.#checks.start(this.#options.settings()).rows('mapping_view', this.#text);
        } catch (failure) {
            if (failure.isCancellation)
                return;
            problem = inOneLine(failure);
        }
        fill(byId('mapping-problem'), problem).hidden = !problem;
    }

    #preview() {
        const text = this.#text;
        if (this.#tabs.selected !== 'preview' || this.#previewed === text)
            return;
        this.#previewed = text;
        if (this.#draft.links.length === 0)
            this.#result.clear(emptyNotice('Nothing to preview', 'The mediated document appears here as you link nodes.'));
        else
            this.#result.run((job) => job.rows('mapping_view', text), {settings: this.#options.settings()});
    }
}

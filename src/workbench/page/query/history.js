// The queries that were run in this tab, newest first.
import {byId, fill, html, shortened} from '../common/dom.js';
import {recall, remember} from '../common/memory.js';

const mostQueries = 40;

export class History {
    #queries = recall('history', []);

    constructor(onChoice) {
        const list = byId('history');
        list.onchange = () => onChoice(this.#queries[list.selectedIndex - 1]);
        this.#show();
    }

    add(query) {
        this.#queries = [query, ...this.#queries.filter((other) => other !== query)].slice(0, mostQueries);
        remember('history', this.#queries);
        this.#show();
    }

    #show() {
        fill(byId('history'), html('option', {disabled: true, selected: true}, 'History'),
            this.#queries.map((query) => html('option', {}, shortened(query.replace(/\s+/g, ' '), 80))));
        byId('history').disabled = this.#queries.length === 0;
    }
}

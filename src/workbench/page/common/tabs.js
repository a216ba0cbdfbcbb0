// Tab lists, with the arrow keys that ARIA asks for.
import {byId, onKeys} from './dom.js';

export function enableTabArrows(list) {
    function move(step) {
        const tabs = [...list.children];
        const next = tabs.at((tabs.indexOf(document.activeElement) + step) % tabs.length);
        next.focus();
        next.click();
    }
    onKeys(list, {ArrowLeft: () => move(-1), ArrowRight: () => move(1)});
}

// A fixed list, each tab of which names its panel in aria-controls.
export class Tabs {
    selected;
    #tabs;
    #onSelect;

    constructor(list, onSelect = () => {}) {
        this.#tabs = new Map([...list.children].map((tab) => [tab.getAttribute('aria-controls'), tab]));
        this.#onSelect = onSelect;
        for (const [id, tab] of this.#tabs)
            tab.onclick = () => this.select(id);
        enableTabArrows(list);
        this.#show([...this.#tabs.keys()][0]);
    }

    select(id) {
        this.#show(id);
        this.#onSelect(id);
    }

    setCount(id, count) {
        this.#tabs.get(id).dataset.count = count || '';
    }

    #show(selected) {
        this.selected = selected;
        for (const [id, tab] of this.#tabs) {
            tab.setAttribute('aria-selected', id === selected);
            tab.tabIndex = id === selected ? 0 : -1;
            byId(id).hidden = id !== selected;
        }
    }
}

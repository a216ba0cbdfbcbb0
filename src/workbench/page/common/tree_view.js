// A tree that folds, and is walked with the arrow keys.
// A node has `children`, or `load()` to fetch them when it is first opened; the view sets its `parent` and `isOpen`.
import {fill, html, onKeys} from './dom.js';
import {inOneLine} from './notice.js';

export class TreeView {
    element;
    #options;
    #roots = [];
    #rows = new Map();  // of the nodes that are shown, in order
    #current;

    // Options: label; describe(node), giving {content, attributes}; onActivate(node, isByKey); onLayout().
    constructor(options) {
        this.#options = options;
        this.element = html('div', {'role': 'tree', 'aria-label': options.label});
        const activate = () => options.onActivate(this.#current, true);
        onKeys(this.element, {
            'ArrowDown': () => this.#step(1),
            'ArrowUp': () => this.#step(-1),
            'Home': () => this.#step(-Infinity),
            'End': () => this.#step(Infinity),
            'ArrowRight': () => (this.#current.isOpen ? this.#step(1) : this.toggle(this.#current)),
            'ArrowLeft': () => (this.#current.isOpen ? this.toggle(this.#current) : this.focus(this.#current.parent)),
            'Enter': activate,
            ' ': activate,
        });
    }

    show(roots) {
        this.#roots = roots;
        this.render();
    }

    render() {
        const hadFocus = this.element.contains(document.activeElement);
        this.#rows.clear();
        const rows = [];
        this.#addRows(rows, this.#roots, undefined, 1);
        fill(this.element, rows);
        this.#setCurrent(this.#shown(this.#current) ?? this.#roots[0]);
        if (hadFocus)
            this.#rows.get(this.#current)?.focus({preventScroll: true});
        this.#options.onLayout?.();
    }

    // The node's row, or that of the folded ancestor which hides it.
    rowOf(node) {
        return this.#rows.get(this.#shown(node));
    }

    reveal(node) {
        for (let above = node.parent; above; above = above.parent)
            above.isOpen = true;
        this.render();
        this.rowOf(node)?.scrollIntoView({block: 'nearest'});
    }

    focus(node = this.#current) {
        this.#setCurrent(node);
        this.#rows.get(node)?.focus();
    }

    async toggle(node) {
        if (!canOpen(node))
            return;
        node.isOpen = !node.isOpen;
        node.failure = undefined;
        this.render();
        if (!node.isOpen || node.children)
            return;
        try {
            node.children = await node.load();
        } catch (failure) {
            node.failure = failure;
        }
        this.render();
    }

    #shown(node) {
        let shown = node;
        while (shown && !this.#rows.has(shown))
            shown = shown.parent;
        return shown;
    }

    #setCurrent(node) {
        this.#rows.get(this.#current)?.setAttribute('tabindex', -1);
        this.#current = node;
        this.#rows.get(node)?.setAttribute('tabindex', 0);
    }

    #step(distance) {
        const nodes = [...this.#rows.keys()];
        this.focus(nodes[Math.min(Math.max(nodes.indexOf(this.#current) + distance, 0), nodes.length - 1)]);
    }

    #addRows(rows, nodes, parent, level) {
        for (const node of nodes) {
            node.parent = parent;
            this.#rows.set(node, indented(this.#row(node, level), level));
            rows.push(this.#rows.get(node));
            if (node.isOpen && node.children)
                this.#addRows(rows, node.children, node, level + 1);
            else if (node.isOpen)
                rows.push(indented(waitingRow(node.failure), level + 1));
        }
    }

    #row(node, level) {
        const {content, attributes} = this.#options.describe(node);
        const onclick = (event) => {
            this.focus(node);
            if (canOpen(node) && event.target.classList.contains('twisty'))
                this.toggle(node);
            else
                this.#options.onActivate(node, false);
        };
        return html('div', {
            'role': 'treeitem', 'tabindex': -1, 'aria-level': level, onclick,
            'aria-expanded': canOpen(node) && String(Boolean(node.isOpen)), ...attributes,
        }, html('span', {class: 'twisty'}), ...content);
    }
}

function canOpen(node) {
    return node.children ? node.children.length > 0 : Boolean(node.load);
}

function indented(row, level) {
    row.style.setProperty('--level', level);
    return row;
}

function waitingRow(failure) {
    return failure ? html('div', {class: 'tree-note error', role: 'alert'}, inOneLine(failure))
        : html('div', {class: 'tree-note'}, html('span', {class: 'spinner'}), 'Loading…');
}

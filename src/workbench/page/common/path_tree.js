// Path trees: from the database's rows, or from a list of paths.

const rowsShownAtFirst = 150;

// Splits at a character, except within the braces of Q{uri}name.
export function splitOutsideBraces(text, separator) {
    return text.match(new RegExp(`(?:\\{[^}]*\\}|[^${separator}])+`, 'g'))?.map((part) => part.trim()) ?? [];
}

export function stepsOf(path) {
    return splitOutsideBraces(path, '/');
}

export function withoutNamespaces(path) {
    return path.replace(/Q\{[^}]*\}/g, '');
}

export function lastStep(path) {
    return withoutNamespaces(stepsOf(path).at(-1) ?? path);
}

export class PathTree {
    roots = [];
    nodes = [];  // parents first
    #byPath = new Map();

    constructor(rows = []) {
        const byIndex = new Map();
        for (const row of rows) {
            byIndex.set(row.index, this.#add(byIndex.get(row.index.replace(/\.?\d+$/, '')), {
                path: row.path, label: row.label, has: row.has, shapes: Number(row.shapes),
                occurrences: row.occurrences, sample: row.sample, isCut: row.is_cut === 't',
            }));
        }
        this.#openTop();
    }

    // One for each shape of the node and of its ancestors.
    nodesAt(path) {
        return this.#byPath.get(path) ?? [];
    }

    // Adds what is missing of the path, and gives its node.
    include(path) {
        let node;
        for (const step of stepsOf(path)) {
            const stepPath = `${node?.path ?? ''}/${step}`;
            node = this.nodesAt(stepPath)[0] ?? this.#add(node, {path: stepPath, label: lastStep(step), has: null});
        }
        return node;
    }

    inTreeOrder(nodes = this.roots) {
        return nodes.flatMap((node) => [node, ...this.inTreeOrder(node.children)]);
    }

    #add(parent, fields) {
        const siblings = parent?.children ?? this.roots;
        const index = `${parent ? `${parent.index}.` : ''}${siblings.length + 1}`;
        const node = {...fields, index, parent, children: []};
        if (parent && siblings.length === 0)
            parent.isOpen = true;
        siblings.push(node);
        this.nodes.push(node);
        this.#byPath.set(node.path, [...this.nodesAt(node.path), node]);
        return node;
    }

    // Opens level by level, while the rows are few.
    #openTop() {
        let shown = 0;
        for (let level = this.roots; level.length > 0; level = level.flatMap((node) => node.children)) {
            for (const node of level) {
                shown += node.children.length;
                node.isOpen = node.children.length > 0 && (!node.parent || shown <= rowsShownAtFirst);
            }
        }
    }
}

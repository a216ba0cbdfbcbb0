// A link is one "targ": {id, source, kind, paths, has, fields, conversion}.
// `has` is null for any shape, `fields` is [first, last] of a part, and `conversion` the rest of the operation.
import {stepsOf} from '../common/path_tree.js';

export const kinds = {
    same: {type: '0', ratio: '1:1', name: 'Same', meaning: 'One local node stands for the global one.'},
    merge: {type: '1', ratio: '1:N', name: 'Merge', meaning: 'Several local values are joined with spaces.'},
    part: {type: '2', ratio: 'N:1', name: 'Part', meaning: 'The value is a part of a text with commas.'},
};

export function newLink(properties) {
    return {id: crypto.randomUUID(), kind: 'same', has: null, fields: null, conversion: '', ...properties};
}

// The outermost function comes first.
export function composed(...operations) {
    return operations.map((operation) => operation?.trim()).filter(Boolean).join('∘');
}

export function operationOf({kind, paths, fields, conversion}) {
    if (kind === 'merge')
        return conversion.trim() || [...paths.keys()].join(',');
    if (kind !== 'part' || !fields)
        return conversion.trim();
    const [first, last] = fields;
    return composed(conversion, first === last ? `cstr${first}` : `cstr${first}to${last}`);
}

// The path of the nodes that `has` chooses among: for a merge, the parent that its values share.
export function anchorOf({kind, paths}) {
    if (kind !== 'merge')
        return paths[0];
    const parents = paths.map((path) => stepsOf(path).slice(0, -1));
    const end = parents[0].findIndex((step, depth) => parents.some((other) => other[depth] !== step));
    return `/${parents[0].slice(0, end < 0 ? undefined : end).join('/')}`;
}

// Equal for two values of `has` that name the same children.
export function shapeKey(has) {
    return stepsOf(has.replace(/[\s,]+/g, '/')).sort().join(' ');
}

export function ancestorAt(node, path) {
    let ancestor = node;
    while (ancestor && ancestor.path !== path)
        ancestor = ancestor.parent;
    return ancestor;
}

// What a click on the node records. A shape is worth stating only where the path has several.
export function shapeToRecord(node) {
    return node && node.shapes > 1 ? node.has : null;
}

// The nodes of the local tree that the link reads at one of its paths.
export function nodesOf(link, path, tree) {
    const wanted = link.kind === 'part' ? '' : link.has;
    const nodes = tree.nodesAt(path);
    const fitting = nodes.filter((node) => {
        const has = ancestorAt(node, anchorOf(link))?.has;
        return wanted === null || typeof has !== 'string' || shapeKey(has) === shapeKey(wanted);
    });
    return fitting.length > 0 ? fitting : nodes;
}

// `ends` are the nodes that the link reads now, whose shape the new kind takes over.
export function changeKind(link, kind, ends) {
    link.kind = kind;
    link.paths = link.paths.slice(0, 1);
    link.fields = kind === 'part' ? [1, 1] : null;
    const anchors = ends.map((node) => ancestorAt(node, anchorOf(link)));
    const isOneShape = new Set(anchors.map((node) => node?.has)).size === 1;
    link.has = kind !== 'part' && isOneShape ? shapeToRecord(anchors[0]) : null;
}

export function togglePart(link, node) {
    const anchor = anchorOf(link);
    if (!link.paths.includes(node.path))
        link.paths.push(node.path);
    else if (link.paths.length > 1)
        link.paths = link.paths.filter((path) => path !== node.path);
    if (anchorOf(link) !== anchor)
        link.has = shapeToRecord(ancestorAt(node, anchorOf(link)));
}

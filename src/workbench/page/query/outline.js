// The names in a document, as a tree of {label, path, note}.
import {ask} from '../common/api.js';
import {PathTree} from '../common/path_tree.js';

// The children of a node of the XML Schema that declare a name, with the groups between looked through.
function declarationsIn(node, repeats = false) {
    return [...node.children].flatMap((child) => {
        const isRepeated = repeats || !['0', '1', null].includes(child.getAttribute('maxOccurs'));
        return ['element', 'attribute'].includes(child.localName) ? [{declaration: child, isRepeated}]
            : declarationsIn(child, isRepeated);
    });
}

function fromSchema(text) {
    const schema = new DOMParser().parseFromString(text, 'application/xml').documentElement;
    const globals = (kind) => [...schema.children].filter((child) => child.localName === kind);
    const types = new Map(globals('complexType').map((type) => [type.getAttribute('name'), type]));

    function namespaceOf(declaration) {
        const form = declaration.getAttribute('form') ?? schema.getAttribute(`${declaration.localName}FormDefault`);
        return (form === 'qualified' || declaration.parentNode === schema) && schema.getAttribute('targetNamespace');
    }

    // Children are made when asked for, since shared types can stand for a very large tree.
    function nodeOf({declaration, isRepeated}, parentPath) {
        const [name, uri] = [declaration.getAttribute('name'), namespaceOf(declaration)];
        const mark = declaration.localName === 'attribute' ? '@' : '';
        const path = `${parentPath}/${mark}${uri ? `Q{${uri}}` : ''}${name}`;
        const type = declaration.getAttribute('type')?.replace(/^.*:/, '') ?? '';
        let children;
        return {
            label: mark + name, path, isOpen: false,
            note: (types.has(type) ? '' : type.replace(/-or-.*/, '')) + (isRepeated ? ' ∗' : ''),
            get children() {
                children ??= nodesOf(declarationsIn(types.get(type) ?? declaration), path);
                return children;
            },
        };
    }

    function nodesOf(declarations, parentPath) {
        const named = declarations.filter(({declaration}) => declaration.hasAttribute('name'));
        const nodes = new Map(named.map((each) => nodeOf(each, parentPath)).map((node) => [node.path, node]));
        return [...nodes.values()].sort((left, right) => right.label.startsWith('@') - left.label.startsWith('@'));
    }

    return openTop(nodesOf(globals('element').map((declaration) => ({declaration})), ''), 3);
}

function openTop(nodes, levels) {
    for (const node of levels > 0 ? nodes : []) {
        node.isOpen = node.children.length > 0 && nodes.length < 10;
        if (node.isOpen)
            openTop(node.children, levels - 1);
    }
    return nodes;
}

// A schema comes from the catalog, so no table is read however large it is.
export async function loadOutline({reference, kind}) {
    if (kind === 'stored document')
        return new PathTree(await ask('path_nodes', reference, 'false')).roots;
    const [{schema}] = await ask('schema', reference);
    return fromSchema(schema);
}

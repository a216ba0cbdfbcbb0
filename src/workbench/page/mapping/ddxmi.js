// Reads and writes the text of a mapping. draft.js describes what it is read into.
import {Failure} from '../common/api.js';
import {splitOutsideBraces, stepsOf} from '../common/path_tree.js';
import {kinds, newLink, operationOf} from './link.js';

const escapes = {'&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '\n': '&#10;', '\r': '&#13;', '\t': '&#9;'};

function escaped(text, characters = /[&<>]/g) {
    return text.replace(characters, (character) => escapes[character]);
}

function element(name, attributes, text) {
    const written = Object.entries(attributes).filter(([, value]) => value !== null)
        .map(([key, value]) => ` ${key}="${escaped(value, /[&<"\n\r\t]/g)}"`);
    return `<${name}${written.join('')}>${escaped(text)}</${name}>`;
}

function targetLines(links) {
    const targs = links.map((link) => element('targ',
        {type: kinds[link.kind].type, operation: operationOf(link) || null, has: link.has}, link.paths.join(', ')));
    if (targs.length < 2)
        return [targs.length === 0 ? '<target/>' : `<target>${targs[0]}</target>`];
    return ['<target>', ...targs.map((targ) => `  ${targ}`), '</target>'];
}

function globalElement(schema) {
    return schema.includes('<') ? `<global><![CDATA[\n${schema.replaceAll(']]>', ']]]]><![CDATA[>')}\n]]></global>`
        : element('global', {}, schema);
}

// Without a schema, the sources are all that keeps the global tree, so those without a link are listed too.
export function writeDdxmi({header, global, conversions, locals}, globalTree) {
    const linked = new Set(locals.flatMap(({links}) => links.map((link) => link.source)));
    const sources = globalTree.inTreeOrder().map((node) => node.path)
        .filter((path) => linked.has(path) || conversions[path] || !global.schema.includes('<'));
    const entries = sources.map((source) => [
        element('source', {operation: conversions[source]?.trim() || null}, source),
        ...locals.flatMap(({links}) => targetLines(links.filter((link) => link.source === source))),
    ].map((line) => `    ${line}`).join('\n'));
    return [
        '<DDXMI>',
        header && `  ${header}`,
        '  <DDXMI.isequivalent>', entries.join('\n\n'), '  </DDXMI.isequivalent>',
        '  <documentspec>',
        global.schema && `    ${globalElement(global.schema)}`,
        ...locals.map(({name}) => `    ${element('local', {}, name)}`),
        '  </documentspec>',
        '</DDXMI>\n',
    ].filter(Boolean).join('\n');
}

function childrenNamed(parent, name) {
    return [...parent.children].filter((child) => child.localName === name);
}

// Path trees spell a name in a namespace as Q{uri}name.
function withoutPrefixes(text, owner) {
    return text.replace(/Q\{[^}]*\}|([^\s/,@:{}]+):/g, (match, prefix) => {
        const uri = prefix && prefix !== 'xml' && owner.lookupNamespaceURI(prefix);
        return uri ? `Q{${uri}}` : match;
    }).trim();
}

// Takes the innermost step off an operation, if it matches.
function splitOperation(operation, innermost) {
    const match = new RegExp(`(?:^|∘|(?<=[\\s)])o )\\s*${innermost}$`).exec(operation);
    return match && {conversion: operation.slice(0, match.index).trim(), groups: match.slice(1)};
}

function readLink(targ, source) {
    const type = targ.getAttribute('type')?.trim() || '0';
    const link = newLink({
        source,
        kind: Object.keys(kinds).find((kind) => kinds[kind].type === type),
        paths: splitOutsideBraces(withoutPrefixes(targ.textContent, targ), ','),
        has: targ.hasAttribute('has') ? withoutPrefixes(targ.getAttribute('has'), targ) : null,
        conversion: targ.getAttribute('operation')?.trim() ?? '',
    });
    if (!link.kind)
        throw new Failure({message: `a <targ> of "${source}" has the type "${type}", which is not 0, 1 or 2`});

    const part = link.kind === 'part' && splitOperation(link.conversion, 'cstr(\\d+)(?:to(\\d+))?');
    if (part) {
        const [first, last = first] = part.groups;
        return {...link, conversion: part.conversion, fields: [Number(first), Number(last)]};
    }
    const merge = link.kind === 'merge' && splitOperation(link.conversion, '(\\d+(?:\\s*,\\s*\\d+)*)');
    const order = merge ? merge.groups[0].split(',').map(Number) : [];
    if (order.length === link.paths.length && link.paths.every((_, place) => order.includes(place)))
        return {...link, conversion: merge.conversion, paths: order.map((place) => link.paths[place])};
    return link;
}

function parse(text) {
    const parsed = new DOMParser().parseFromString(text.trim(), 'application/xml');
    const error = parsed.querySelector('parsererror');
    const detail = (error?.querySelector('div') ?? error)?.textContent;
    if (error)
        throw new Failure({message: 'the mapping is not well-formed XML', detail});
    if (parsed.documentElement.localName !== 'DDXMI')
        throw new Failure({message: `a mapping is a <DDXMI> element, not <${parsed.documentElement.tagName}>`});
    return parsed.documentElement;
}

// Comments, and attributes in a namespace, have no place on the page unless they are in the header.
function hasNotes(root) {
    const notes = '(//comment() | //@*[namespace-uri()])[not(ancestor::*[local-name() = "DDXMI.header"])]';
    return root.ownerDocument.evaluate(notes, root, null, XPathResult.BOOLEAN_TYPE).booleanValue;
}

export function readDdxmi(text) {
    const root = parse(text);
    const listed = (name) => childrenNamed(root, 'documentspec').flatMap((list) => childrenNamed(list, name))
        .map((entry) => entry.textContent.trim());
    const locals = listed('local').map((name) => ({name, links: []}));
    const sources = [];
    const conversions = {};
    let place = 0;
    for (const entry of childrenNamed(root, 'DDXMI.isequivalent').flatMap((list) => [...list.children])) {
        if (entry.localName === 'source') {
            sources.push(`/${stepsOf(withoutPrefixes(entry.textContent, entry)).join('/')}`);
            conversions[sources.at(-1)] = entry.getAttribute('operation') ?? '';
            place = 0;
        } else if (sources.length > 0 && place < locals.length) {
            locals[place++].links.push(...childrenNamed(entry, 'targ').filter((targ) => targ.textContent.trim())
                .map((targ) => readLink(targ, sources.at(-1))));
        } else {
            throw new Failure({message: 'each <source> must be followed by one <target> for each local document'});
        }
    }
    const header = childrenNamed(root, 'DDXMI.header').map((part) => new XMLSerializer().serializeToString(part));
    return {
        header: header.join('\n  '), schema: listed('global').at(-1) ?? '', sources, conversions, locals,
        hasNotes: hasNotes(root),
    };
}

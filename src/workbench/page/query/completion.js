// Completes the name of a document within doc(), and elsewhere the steps of the documents that the query names.
import {docCall} from './document_list.js';
import {loadOutline} from './outline.js';

const mostNodesSearched = 5000;

async function stepNames(documents) {
    const outlines = await Promise.all(documents.map((entry) => loadOutline(entry).catch(() => [])));
    const nodes = outlines.flat();
    for (let index = 0; index < Math.min(nodes.length, mostNodesSearched); ++index)
        nodes.push(...nodes[index].children);
    return [...new Set(nodes.map((node) => node.label))].sort();
}

export function complete(editor, documents) {
    const spelling = (entry) => docCall(entry.reference).slice('doc("'.length, -'")'.length);
    let steps;
    async function hint() {
        const cursor = editor.getCursor();
        const before = editor.getLine(cursor.line).slice(0, cursor.ch);
        const inCall = /\bdoc(?:ument)?\(\s*"([^"]*)$/i.exec(before);
        const start = inCall?.[1] ?? /[@\p{L}\d_.-]*$/u.exec(before)[0];
        if (!inCall)
            steps ??= stepNames(documents.filter((entry) => editor.getValue().includes(`"${spelling(entry)}"`)));
        const names = inCall ? documents.map(spelling) : await steps;
        return {
            list: names.filter((name) => name.toLowerCase().startsWith(start.toLowerCase())),
            from: CodeMirror.Pos(cursor.line, cursor.ch - start.length), to: cursor,
        };
    }
    editor.showHint({hint});
}

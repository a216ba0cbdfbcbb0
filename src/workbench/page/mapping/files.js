// Files that the user gives to the page, or takes from it.
import {Failure} from '../common/api.js';
import {html} from '../common/dom.js';

// With a third added by Base64, this stays within what the program accepts.
const largestFile = 64 * 2 ** 20;

export function onFile(input, take) {
    input.onchange = () => {
        const [file] = input.files;
        input.value = '';
        if (file)
            take(file);
    };
}

export function onDrop(pane, take) {
    pane.ondragover = (event) => pane.classList.toggle('dropping', event.dataTransfer.types.includes('Files'));
    pane.ondragleave = () => pane.classList.remove('dropping');
    pane.ondrop = ({dataTransfer: {files: [file]}}) => {
        pane.classList.remove('dropping');
        if (file)
            take(file);
    };
}

function encodingOf(bytes) {
    const start = String.fromCharCode(...bytes.slice(0, 200));
    if (start.startsWith('\xFF\xFE') || start.startsWith('<\0'))
        return 'utf-16le';
    if (start.startsWith('\xFE\xFF') || start.startsWith('\0<'))
        return 'utf-16be';
    return /^<\?xml\s[^>]*encoding\s*=\s*["']([^"']+)/.exec(start)?.[1] ?? 'utf-8';
}

// Gives {text, isSchema}. The text is without its XML declaration, whose encoding would no longer be true.
export async function readText(file) {
    if (file.size > largestFile) {
        throw new Failure({
            message: `${file.name} is larger than ${largestFile / 2 ** 20} MB`,
            hint: 'Load it with xquery_store, and add it as a document of the database.',
        });
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    const encoding = encodingOf(bytes);
    let text;
    try {
        text = new TextDecoder(encoding, {fatal: true}).decode(bytes).replace(/^<\?xml\s[^>]*>/, '').trim();
    } catch {
        throw new Failure({
            message: `${file.name} cannot be read as ${encoding}`,
            hint: 'Name its encoding in the first line, as in <?xml version="1.0" encoding="ISO-8859-1"?>.',
        });
    }
    if (!text)
        throw new Failure({message: `${file.name} is empty`});
    if (text.includes('\0'))
        throw new Failure({message: `${file.name} is not a text file`});
    const markup = text.replace(/<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)/g, '').trimStart();
    const isDtd = /^(?:%|<!\[|<!(?:ELEMENT|ATTLIST|ENTITY|NOTATION))/.test(markup);
    const root = /<[^!?][^>]*/.exec(markup)?.[0] ?? '';
    const isXmlSchema = /^<(?:[^\s:]+:)?schema\s/.test(root) && root.includes('http://www.w3.org/2001/XMLSchema');
    return {text, isSchema: isDtd || isXmlSchema};
}

export function readBase64(file) {
    return new Promise((resolve, reject) => {
        const reader = new FileReader();
        reader.onload = () => resolve(reader.result.slice(reader.result.lastIndexOf(',') + 1));
        reader.onerror = () => reject(reader.error);
        reader.readAsDataURL(file);
    });
}

export function download(name, text) {
    const href = URL.createObjectURL(new Blob([text], {type: 'application/xml'}));
    html('a', {href, download: name}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
}

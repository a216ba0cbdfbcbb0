// Indents serialized XML that arrives in pieces, which may be cut anywhere.
// An element with text in it stays as it is, since white space would change its value.

const tokenPattern =
    /[^<]+|<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<[^!?](?:[^>"']|"[^"]*"|'[^']*')*>/ys;

function kindOf(text) {
    if (!text.startsWith('<') || text.startsWith('<!['))
        return /^[ \t\r\n]*$/.test(text) ? 'space' : 'text';
    if (text.startsWith('</'))
        return 'end';
    return /^<[!?]/.test(text) || text.endsWith('/>') ? 'single' : 'start';
}

export class XmlIndenter {
    #open = [];  // the elements that the pieces so far have started and not ended
    #unfinished = '';

    indent(piece, endsItem) {
        const tokens = this.#tokenize(this.#unfinished + piece, endsItem);
        this.#findText(tokens);
        const text = tokens.map((token) => this.#write(token)).join('') + (endsItem ? this.#unfinished : '');
        if (endsItem) {
            this.#open = [];
            this.#unfinished = '';
        }
        return text.replace(/^\n/, '');
    }

    #tokenize(text, endsItem) {
        const tokens = [];
        let end = 0;
        tokenPattern.lastIndex = 0;
        for (let match; (match = tokenPattern.exec(text)); end = tokenPattern.lastIndex)
            tokens.push({text: match[0], kind: kindOf(match[0])});
        this.#unfinished = text.slice(end);
        // What an element holds is not known before the token after its start tag.
        if (!endsItem && tokens.at(-1)?.kind === 'start')
            this.#unfinished = tokens.pop().text + this.#unfinished;
        return tokens;
    }

    #findText(tokens) {
        const open = [...this.#open];
        for (const token of tokens) {
            const parent = open.at(-1) ?? {};
            parent.hasText ||= token.kind === 'text';
            parent.hasChild ||= token.kind === 'start' || token.kind === 'single';
            if (token.kind === 'start')
                open.push(token);
            else if (token.kind === 'end')
                open.pop();
        }
    }

    #write(token) {
        const parent = token.kind === 'end' ? this.#open.pop() : this.#open.at(-1);
        const isKept = parent && (parent.isWithinText || parent.hasText || !parent.hasChild);
        const lineBreak = isKept || token.kind === 'text' ? '' : `\n${'  '.repeat(this.#open.length)}`;
        if (token.kind === 'start') {
            token.isWithinText = isKept || token.text.includes(' xml:space="preserve"');
            this.#open.push(token);
        }
        if (token.kind === 'space')
            return isKept || !parent ? token.text : '';
        return lineBreak + token.text;
    }
}

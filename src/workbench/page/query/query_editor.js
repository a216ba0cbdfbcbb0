// The query's editor, which marks an error where the database says it is.
import {createEditor} from '../common/code.js';
import {byId, html} from '../common/dom.js';
import {inOneLine} from '../common/notice.js';

// A place within a view reads "column 3 of XML view ...", and does not match.
const placePattern = /^At line (\d+), column (\d+)(?:: (.*)|, the end of the query\.|\.)$/m;

// The excerpt has its white space collapsed, and may end in an ellipsis.
function lengthOfExcerpt(text, excerpt) {
    const words = excerpt.replace(/(?<=.{70})\.\.\.$/, '').trim().split(' ');
    const pattern = words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('\\s+');
    return new RegExp(`^\\s*${pattern}`).exec(text)?.[0].length || 1;
}

export class QueryEditor {
    #editor;
    #mark;

    // Options: text, onChange(), onComplete(editor).
    constructor({text, onChange, onComplete}) {
        this.#editor = createEditor(byId('editor'), 'Query', {
            value: text, mode: 'query', matchBrackets: true, gutters: ['CodeMirror-linenumbers', 'errors'],
            placeholder: 'Write a query, or insert a path from the documents on the left.',
            extraKeys: {'Ctrl-/': 'toggleComment', 'Cmd-/': 'toggleComment', 'Ctrl-Space': onComplete, 'Esc': false},
        });
        this.#editor.on('changes', () => {
            this.clearError();
            onChange();
        });
    }

    get text() {
        return this.#editor.getValue();
    }

    set text(text) {
        this.#editor.setValue(text);
    }

    insert(text) {
        this.#editor.replaceSelection(text);
        this.focus();
    }

    focus() {
        this.#editor.focus();
    }

    // Tells whether the error has a place in this text.
    markError(failure) {
        this.clearError();
        const range = this.#rangeOf(failure);
        if (!range)
            return false;
        const title = inOneLine(failure);
        this.#mark = this.#editor.markText(range.from, range.to, {className: 'error-mark', attributes: {title}});
        this.#editor.setGutterMarker(range.from.line, 'errors', html('div', {class: 'error-dot', title}));
        return true;
    }

    clearError() {
        this.#mark?.clear();
        this.#editor.clearGutter('errors');
    }

    goToError() {
        const range = this.#mark?.find();
        if (range)
            this.#editor.setSelection(range.from, range.to);
        this.focus();
    }

    #rangeOf(failure) {
        const [, line, column, excerpt] = placePattern.exec(failure.detail ?? '') ?? [];
        const lineText = line && this.#editor.getLine(line - 1);
        if (lineText === undefined)
            return undefined;
        // The database counts characters, and the editor UTF-16 units.
        const ch = [...lineText].slice(0, column - 1).join('').length;
        const text = this.text;
        const start = Math.min(this.#editor.indexFromPos({line: line - 1, ch}), text.trimEnd().length - 1);
        const length = excerpt ? lengthOfExcerpt(text.slice(start), excerpt) : 1;
        return {from: this.#editor.posFromIndex(start), to: this.#editor.posFromIndex(start + length)};
    }
}

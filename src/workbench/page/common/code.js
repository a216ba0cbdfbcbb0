// CodeMirror, set up for the three languages on the page.
import {html} from './dom.js';

const dialectKeywords = /^(?:FOR|LET|IN|WHERE|RETURN|SORTBY|ASCENDING|DESCENDING|AND|OR|IF|THEN|ELSE)(?![\w-])/;

// CodeMirror's own mode takes every "<" for a tag, and knows neither the dialect nor that a step is no keyword.
CodeMirror.defineMode('query', (config) => {
    const xquery = CodeMirror.getMode(config, 'xquery');
    const {tokenize: betweenTokens} = CodeMirror.startState(xquery);
    return {...xquery, blockCommentStart: '(:', blockCommentEnd: ':)', token(stream, state) {
        if (state.tokenize === betweenTokens) {
            const before = stream.string[stream.pos - 1] ?? ' ';
            if (stream.match(/^(?:<<|<=|<(?=[\s\d$("']|$))/))
                return null;
            if (/[/@]/.test(before) && stream.match(/^[\p{L}_][\p{L}\d_.-]*(?![\p{L}\d_.(:{-])/u))
                return null;
            if (/[\s>({]/.test(before) && stream.match(dialectKeywords))
                return 'keyword';
        }
        const style = xquery.token(stream, state);
        return style === 'variable' && stream.current().startsWith('$') ? 'variable-2' : style;
    }};
});

// Generated statements qualify every operator, which is dimmed so that the rest can be read.
CodeMirror.defineMode('statement', (config) => {
    const sql = CodeMirror.getMode(config, 'text/x-pgsql');
    return {...sql, token(stream, state) {
        if (stream.match(/^(?:OPERATOR\()?pg_catalog\./))
            return 'noise';
        if (/OPERATOR\(pg_catalog\.[^\w)]+$/.test(stream.string.slice(Math.max(stream.pos - 30, 0), stream.pos)) &&
            !stream.string.endsWith(')', stream.pos) && stream.eat(')'))
            return 'noise';
        const style = sql.token(stream, state);
        return style === 'keyword' && /[a-z]/.test(stream.current()) ? null : style;
    }};
});

export function highlighted(text, mode) {
    const block = html('pre', {class: 'cm-s-workbench'});
    CodeMirror.runMode(text, mode, (token, style) => {
        block.append(style ? html('span', {class: style.replace(/\S+/g, 'cm-$&')}, token) : token);
    });
    return block;
}

// Tab is left to move the focus.
export function createEditor(parent, label, options) {
    const editor = CodeMirror(parent, {
        theme: 'workbench', lineNumbers: true, lineWrapping: true, screenReaderLabel: label, ...options,
        extraKeys: {'Tab': false, 'Shift-Tab': false, ...options.extraKeys},
    });
    new ResizeObserver(() => editor.refresh()).observe(parent);
    return editor;
}

// The content of an element that starts on the line and ends on another.
export function rangeOverLines(viewer, start) {
    const range = CodeMirror.fold.xml(viewer, start);
    return range && range.to.line > start.line ? range : undefined;
}

export function createXmlViewer(parent, label) {
    return createEditor(parent, label, {
        mode: 'xml', readOnly: true, foldGutter: true, foldOptions: {widget: '…', rangeFinder: rangeOverLines},
        gutters: ['CodeMirror-linenumbers', 'CodeMirror-foldgutter'],
        extraKeys: {Enter: (viewer) => viewer.foldCode(viewer.getCursor().line)},
    });
}

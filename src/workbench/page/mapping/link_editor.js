// The selected link: its kind, nodes and function, and what these make of a sample.
import {Latest} from '../common/api.js';
import {byId, debounced, fill, html, refill, shortened} from '../common/dom.js';
import {button, emptyNotice, inOneLine} from '../common/notice.js';
import {lastStep, withoutNamespaces} from '../common/path_tree.js';
import {shapeName} from './board.js';
import {anchorOf, changeKind, composed, kinds, nodesOf, operationOf, shapeKey} from './link.js';

const commonFunctions = ['upper-case', 'lower-case', 'normalize-space', 'substring(1, 3)', 'substring-before(" ")',
    'substring-after(" ")', 'div(100)', 'mul(100)', 'add(1)', 'sub(1)', 'round', 'xs:integer', 'xs:decimal'];

function section(title, ...content) {
    return html('section', {}, html('h3', {}, title), ...content);
}

function textField(label, value, onInput, attributes = {}) {
    return html('input', {
        'class': 'mono grow', 'aria-label': label, 'data-key': label, value, 'spellcheck': 'false',
        'oninput': (event) => onInput(event.target.value), ...attributes,
    });
}

function choice(label, options, onChange) {
    return html('select', {'aria-label': label, 'data-key': label, 'onchange': (event) => onChange(event.target.value)},
        options.map(({value, text = value, selected}) => html('option', {value, selected}, String(text))));
}

export class LinkEditor {
    #draft;
    #settings;
    #link;
    #tree;
    #isTyping = false;
    #typedSamples = new Map();  // by link and path
    #conversions = new Latest();
    #convertSoon = debounced(150, () => this.#convert());
    #converted = html('output', {id: 'converted'});
    #fields = html('div', {class: 'fields'});

    constructor(draft, settings) {
        [this.#draft, this.#settings] = [draft, settings];
    }

    show(link, tree) {
        if (link && link === this.#link && tree === this.#tree)
            return;
        [this.#link, this.#tree] = [link, tree];
        byId('remove-link').disabled = !link;
        this.#conversions.cancel();
        if (!link) {
            fill(byId('link-editor'), emptyNotice('No link selected', 'Make one, or click a line or a row of the list.'));
            return;
        }
        fill(this.#converted, '…').className = 'muted';
        this.#convertSoon();
        // A field that is being typed in must stay the same element.
        if (this.#isTyping)
            return;
        refill(byId('link-editor'),
            section('Global node', html('p', {class: 'mono'}, withoutNamespaces(link.source))),
            section('Kind', this.#kindChoice(), html('p', {class: 'muted'}, kinds[link.kind].meaning)),
            section(link.kind === 'merge' ? 'Local nodes, in order' : 'Local node', this.#paths()),
            link.kind === 'part' && section('Fields', this.#fillFields(), this.#fieldRange()),
            section('Function', ...this.#functions()),
            section('Sample', this.#sampleFields()),
            html('footer', {}, this.#converted));
    }

    #edit(edit) {
        this.#draft.changeLink(this.#link.id, edit);
    }

    #whileTyping(action) {
        this.#isTyping = true;
        action();
        this.#isTyping = false;
    }

    #nodesAt(path) {
        return this.#tree ? nodesOf(this.#link, path, this.#tree) : [];
    }

    #sampleAt(path) {
        return this.#typedSamples.get(this.#link.id + path) ?? this.#nodesAt(path).find((node) => node.sample)?.sample;
    }

    #kindChoice() {
        const ends = this.#nodesAt(this.#link.paths[0]);
        return html('div', {'class': 'segments', 'role': 'radiogroup', 'aria-label': 'Kind'},
            Object.entries(kinds).map(([kind, {name, ratio}]) => html('label', {}, html('input', {
                'type': 'radio', 'name': 'kind', 'value': kind, 'checked': kind === this.#link.kind, 'data-key': kind,
                'onchange': () => this.#edit((link) => changeKind(link, kind, ends)),
            }), `${ratio} ${name}`)));
    }

    #paths() {
        const {kind, paths} = this.#link;
        const tool = (sign, label, isUseless, edit) => button(sign, () => isUseless || this.#edit(edit),
            {'class': 'quiet', 'aria-label': label, 'title': label, 'data-key': label, 'aria-disabled': String(isUseless)});
        const anchor = anchorOf(this.#link);
        const parts = (kind === 'merge' ? paths : []).map((path, place) => html('div', {class: 'line'},
            html('p', {class: 'mono grow'}, `…${withoutNamespaces(path.slice(anchor.length))}`),
            tool('↑', `Move ${lastStep(path)} up`, place === 0,
                (link) => link.paths.splice(place - 1, 2, path, paths[place - 1])),
            tool('×', `Take out ${lastStep(path)}`, paths.length === 1, (link) => link.paths.splice(place, 1))));
        return [html('p', {class: 'mono'}, withoutNamespaces(anchor)), this.#shapeChoice(), ...parts];
    }

    #shapeChoice() {
        const {kind, has} = this.#link;
        const known = (this.#tree?.nodesAt(anchorOf(this.#link)) ?? []).map((node) => node.has);
        const shapes = new Map([...known, has].filter((each) => each !== null).map((each) => [shapeKey(each), each]));
        if (kind === 'part' || (shapes.size < 2 && has === null))
            return undefined;
        const options = [null, ...shapes.values()];
        const nameOf = (shape) => (shape === null ? 'any shape' : shapeName(shape));
        return html('label', {class: 'line'}, 'Shape', choice('Shape',
            options.map((shape, value) => ({value, text: nameOf(shape), selected: shape === has})),
            (value) => this.#edit((link) => {
                link.has = options[value];
            })));
    }

    #setFields(one, other) {
        this.#edit((link) => {
            link.fields = [Math.min(one, other), Math.max(one, other)];
        });
    }

    get #sampleParts() {
        return this.#sampleAt(this.#link.paths[0])?.split(',') ?? [];
    }

    #fillFields() {
        const [first, last] = this.#link.fields ?? [];
        return fill(this.#fields, this.#sampleParts.map((text, place) => button(shortened(text.trim() || '(empty)', 24),
            (event) => this.#setFields(event.shiftKey && first ? first : place + 1, place + 1), {
                'aria-pressed': String(place + 1 >= first && place + 1 <= last), 'data-key': `field ${place}`,
                'title': `Field ${place + 1}. Shift+click takes a range.`,
            })));
    }

    #fieldRange() {
        const oninput = () => {
            const range = [first, last].map((field) => field.valueAsNumber);
            if (range.every((number) => Number.isInteger(number) && number > 0)) {
                this.#whileTyping(() => this.#setFields(range[0], Math.max(...range)));
                this.#fillFields();
            }
        };
        const [first, last] = ['First field', 'Last field'].map((label, place) =>
            html('input', {'type': 'number', 'min': 1, 'value': this.#link.fields?.[place], 'aria-label': label, oninput}));
        return html('div', {class: 'line'}, 'From', first, 'to', last);
    }

    #functions() {
        const {id, source, conversion} = this.#link;
        const own = textField('Function', conversion, (text) => this.#whileTyping(() => this.#draft.changeLink(id, (link) => {
            link.conversion = text;
        }, `function of ${id}`)), {placeholder: 'none', title: 'An XQuery or SQL function. "f o g" applies g and then f.'});
        const more = choice('Apply a function', [{value: '', text: 'Apply…'}, ...commonFunctions.map((value) => ({value}))],
            (name) => this.#edit((link) => {
                link.conversion = composed(name, link.conversion);
            }));
        const shared = textField('Function for every document', this.#draft.mapping.conversions[source] ?? '',
            (text) => this.#whileTyping(() => this.#draft.change(({conversions}) => {
                conversions[source] = text;
            }, `function of ${source}`)), {placeholder: 'none'});
        return [html('div', {class: 'line'}, own, more),
            html('label', {class: 'line muted'}, 'Then, for every document', shared)];
    }

    #sampleFields() {
        return this.#link.paths.map((path) => html('div', {class: 'line'},
            textField(`Sample of ${lastStep(path)}`, this.#sampleAt(path) ?? '', (text) => {
                this.#typedSamples.set(this.#link.id + path, text);
                this.#fillFields();
                this.#convertSoon();
            }, {placeholder: `a value of ${lastStep(path)}`})));
    }

    async #convert() {
        const link = this.#link;
        if (!link)
            return;
        const tell = (kind, text) => {
            fill(this.#converted, text).className = kind;
        };
        const values = link.paths.map((path) => this.#sampleAt(path));
        if (values.every((value) => value === undefined)) {
            const isStructure = this.#nodesAt(link.paths[0]).some((node) => node.children.length > 0);
            tell('muted', isStructure ? 'Each such element makes one global element.' : 'Type a value to see it converted.');
            return;
        }
        try {
            const operation = composed(this.#draft.mapping.conversions[link.source], operationOf(link));
            const [{value}] = await this.#conversions.start(this.#settings())
                .rows('convert', operation, JSON.stringify(values.map((each) => each ?? '')));
            tell(value ? 'value' : 'muted', value || 'This sample gives no value.');
        } catch (failure) {
            if (!failure.isCancellation)
                tell('error', inOneLine(failure));
        }
    }
}

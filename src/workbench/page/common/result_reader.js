// Reads the results of one or more queries, one after the other, a page at a time.
import {XmlIndenter} from './xml_indenter.js';

export class ResultReader {
    #job;
    #parts;
    #variables;
    #isOpen = false;
    #isWithinItem = false;
    #itemCount = 0;
    #indenter = new XmlIndenter();

    // A part has a query, and a title if it is to be marked.
    constructor(job, parts, variables) {
        this.#job = job;
        this.#parts = [...parts];
        this.#variables = variables;
    }

    get hasMore() {
        return this.#isOpen || this.#parts.length > 0;
    }

    async nextPage() {
        const startsWithinItem = this.#isWithinItem;
        const firstItem = this.#itemCount + (startsWithinItem ? 0 : 1);
        const plain = [];
        const indented = [];
        do {
            const part = this.#isOpen ? undefined : this.#parts.shift();
            const reply = await (part ? this.#job.request('run', part.query, this.#variables)
                : this.#job.request('more'));
            if (part?.title) {
                const mark = `<!-- ${part.title.replaceAll('--', '- -')} -->`;
                plain.push(mark);
                indented.push(mark);
            }
            plain.push(...reply.pieces);
            indented.push(...this.#indent(reply));
            this.#itemCount += reply.pieces.length - Number(this.#isWithinItem);
            this.#isWithinItem = reply.endsWithinItem;
            this.#isOpen = !reply.isLast;
        } while (!this.#isOpen && this.hasMore);
        return {
            plain: plain.join('\n'), indented: indented.join('\n'), firstItem, lastItem: this.#itemCount,
            startsWithinItem, endsWithinItem: this.#isWithinItem,
        };
    }

    #indent({pieces, endsWithinItem}) {
        return pieces.map((piece, index) => this.#indenter.indent(piece, !endsWithinItem || index < pieces.length - 1));
    }
}

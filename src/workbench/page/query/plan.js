// Reads the lines of xquery_explain: headings at the margin, each with its indented lines.

function sectionsOf(lines) {
    const sections = [];
    for (const line of lines) {
        if (line.startsWith('  '))
            sections.at(-1).lines.push(line.slice(2));
        else
            sections.push({heading: line.replace(/:$/, ''), lines: []});
    }
    return sections;
}

function treeOf({heading, lines}) {
    const root = {text: heading === 'View tree' ? 'result' : heading.replace('View tree of ', ''), children: []};
    const path = [root];
    for (const line of lines) {
        const depth = Math.min(line.search(/\S/) / 2 + 1, path.length);
        const node = {text: line.trim(), children: []};
        path[depth - 1].children.push(node);
        path.splice(depth, Infinity, node);
    }
    return root;
}

export function readPlan(lines) {
    const plan = {trees: [], statements: [], left: [], totals: undefined};
    for (const section of sectionsOf(lines)) {
        const statement = /^Statement (\d+)(?:, (.*))?/.exec(section.heading);
        if (statement)
            plan.statements.push({number: statement[1], remark: statement[2], sql: section.lines.join('\n')});
        else if (section.heading.startsWith('View tree'))
            plan.trees.push(treeOf(section));
        else if (section.heading === 'Left to the evaluator')
            plan.left = section.lines;
        else if (section.heading.startsWith('Result: '))
            plan.totals = section.heading;
    }
    return plan;
}

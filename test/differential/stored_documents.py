"""Random vocabularies, and documents in them: recursive, mixed, with few distinct values so that joins match."""
from dataclasses import dataclass
from random import Random

NAMES = "abcdefg"
NUMBERS = ["1", "2", "3", "10", "2.5", " 3 ", "-1"]
WORDS = ["x", "y", "xy", "Y", "é", "", "a&amp;b", "%_"]
DEPTH = 5


@dataclass
class Kind:
    """What the elements of one name hold."""
    children: dict[str, str]  # by name, the occurrence as in a DTD
    attributes: list[str]
    values: list[str]  # none if there is no text
    in_any_order: bool

    def declaration(self, name: str) -> str:
        if self.values:
            model = f"(#PCDATA{''.join(f' | {child}' for child in self.children)}){'*' * bool(self.children)}"
        elif self.in_any_order:
            model = f"({' | '.join(self.children)})*"
        else:
            model = f"({', '.join(child + times for child, times in self.children.items())})"
        attributes = "".join(f" {attribute} CDATA #IMPLIED" for attribute in self.attributes)
        return f"<!ELEMENT {name} {model}>" + (f"<!ATTLIST {name}{attributes}>" if attributes else "")


@dataclass
class Sample:
    kinds: dict[str, Kind]
    documents: list[str]
    dtd: str | None

    def below(self, name: str) -> list[str]:
        """The names of possible descendants."""
        found = list(self.kinds[name].children)
        for inner in found:
            found += [child for child in self.kinds[inner].children if child not in found]
        return found


def random_kind(random: Random, name: str) -> Kind:
    attributes = random.sample(["k", "n"], random.choice([0, 0, 1, 2]))
    if name in "efg":
        return Kind({}, attributes, NUMBERS if name == "e" else WORDS if name == "f" else NUMBERS + WORDS, False)
    later = NAMES[NAMES.find(name) + 1:]
    names = random.sample(later, random.randint(2, 3) if name != "r" else 3)
    if name != "r" and random.random() < 0.35:
        names.append(random.choice(NAMES[:NAMES.index(name) + 1]))
    children = {child: random.choice(["?", "*"] if child not in later else ["", "?", "*", "*"]) for child in names}
    is_mixed = name != "r" and random.random() < 0.15
    return Kind(children, attributes, WORDS if is_mixed else [], is_mixed or random.random() < 0.25)


def element(random: Random, kinds: dict[str, Kind], name: str, depth: int, noise: float) -> str:
    kind = kinds[name]
    names = []
    for child, times in kind.children.items():
        most = 0 if depth >= DEPTH else 1 if times == "?" else 4 if depth == 0 else 2
        names += [child] * (random.choice([most, random.randint(0, most)]) if times else 1)
    if kind.in_any_order:
        random.shuffle(names)

    def filler() -> str:
        text = random.choice(kind.values) if kind.values else random.choice(["", "", "\n "])
        return text + (random.choice(["<!--c-->", "<?p i?>"]) + text if random.random() < noise else "")

    attributes = "".join(f' {attribute}="{random.choice(NUMBERS if attribute == "n" else WORDS)}"'
                         for attribute in kind.attributes if random.random() < 0.8)
    content = "".join(element(random, kinds, child, depth + 1, noise) + filler() for child in names)
    return f"<{name}{attributes}>{filler()}{content}</{name}>"


def random_sample(random: Random) -> Sample:
    kinds = {name: random_kind(random, name) for name in "r" + NAMES}
    noise = random.choice([0, 0, 0, 0.05])
    roots = ["r", "r", random.choice("ra")]
    documents = [element(random, kinds, root, 0, noise) for root in roots]
    dtd = "\n".join(kind.declaration(name) for name, kind in kinds.items())
    return Sample(kinds, documents, random.choice([dtd, None]))

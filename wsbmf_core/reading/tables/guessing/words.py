"""Words that give away what a header cell stands over."""

import re

_NODES = """
source target from to src dst dest head tail node vertex left right row column col part side mode
ego alter id name key code label title entity object subject item user person people member group
event actor actress film movie show director author paper article publication journal book reader
document doc term word keyword topic tag hashtag customer client product buyer seller supplier
order basket store shop firm company companies board organisation organization institution club
affiliation committee employee project team player student course class school teacher plant
pollinator animal insect bird species taxon host parasite parasitoid herbivore predator prey
consumer resource visitor flower lower higher site sample otu island gene protein disease drug
compound pathway patient symptom country countries city language region senator legislator voter
bill vote woman women man men artist song album playlist track recipe ingredient character comic
skill job developer repo repository donor recipient investor attendee participant meeting
respondent question feature attribute category year activity guest surname
trap station quadrat icpsr rollnumber rollcall
nom nombre nome naam personne persona pessoa evento événement membre miembro usuario utilisateur
mitglied verein veranstaltung autor auteur espèce especie art pflanze plante planta
"""
_NODE_WORDS = frozenset(_NODES.split())
_WEIGHT = re.compile(
    r"(.* )?(weight|count|value|rating|score|freq|frequency|strength|visit|amount|quantity|qty"
    r"|abundance|interaction|times)s?( .*)?|n|w"
)
_LINK = re.compile(
    r"(.* )?(link(s|ed)?|edges?|ties?|connected|present|presence|attend\w*|came|participat\w*"
    r"|observed|detected|occurrences?|individuals|hours|minutes|visited|interacts)( .*)?"
    r"|(is )?member(ship)?|num|number|wt|val|anzahl|gewicht|poids|peso|cantidad"
)
_CITATIONS = re.compile(r"\b(cited|cites|citations?)\b")
_PLACEHOLDER = re.compile(r"|v|x|var|col|column|unnamed")
_NOT_WEIGHT = re.compile(
    r"(.* )?(id|key|code|index|year|date|time|timestamp|month|day|age|order|rank|position"
    r"|lat|lon|latitude|longitude)|.* number"
)
_CLASS = re.compile(r"class( type| label)?|label|cluster|community|category|group|type|party")
_TOTAL = re.compile(
    r"(grand |row |col |column )?(totals?|sums?|totaal|totale|totaux|summe|gesamt|suma|somme"
    r"|итого|всего|合计|总计|合計)( \w+)?|all|σ"
)
_EFFORT = re.compile(
    r"(total )?(n|no|nr|num|numbers?)( of)? (\w+ )*(sampled|examined|analy[sz]ed|observed|caught)"
    r"|(total )?(n|no|nr|num|numbers?) of \w+( \w+)?|frequency of \w+|(\w+ )?(abundances?|effort)"
    r"|n|indiv|individuals|sample size|(\w+ )?(sampled|examined)"
    r"|(observation|sampling) (time|hours|minutes|days)|(hours|minutes) (of )?observ\w+"
)
_TIME = re.compile(r"(.* )?(date|datetime|time|timestamp|year|month|week|day|fecha|datum)( .*)?")
_PERIOD = re.compile(
    r"(.* )?(period|wave|slice|season|quarter|semester|decade|snapshot|timestep|timepoint|epoch"
    r"|yr|jahr|année|annee|año|ano|anno|jaar)( id| no| nr| number)?|t"
)
_SETTING = re.compile(
    r"(.* )?(site|plot|transect|locality|location|habitat|treatment|season|round|study|observer"
    r"|collector|method|role|sex|gender)( .*)?"
)
_DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?(\b|T)|\d\d?[-/.]\d\d?[-/.](\d\d){1,2}\b|\d\d?:\d\d"
    r"|(\d\d?[-/. ]*)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[-/. ,]+\d\d?",
    re.IGNORECASE,
)
_STAMP = re.compile(
    r"([3-9]|1[0-9]|20)[0-9]{8}([0-9]{3}|\.[0-9]+)?"
    r"|(19|20)[0-9]{2}((0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])|-(0[1-9]|1[0-2]))"
)
_QUANTITY = re.compile(r"[$€£]\s?[\d.,]+|[\d.,]+(\s\S{1,6}|%)")
_INDEX = re.compile(r"|unnamed|index|x|row|row (id|number|names?)|rowid|no|nr|id")


def _words(title: str) -> str:
    """Lower-case words from ``userId``, ``edge.weight`` or ``# Node_1``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:200])
    return " ".join(re.findall(r"[^\W\d_]+", spaced.lower()))


def names_nodes(title: str) -> bool:
    """Whether `title` is a kind of node, rather than one of them.

    >>> [names_nodes(title) for title in ("userId", "Films", "Plant species", "Ann", "user 7")]
    [True, True, True, False, False]
    """
    words = _words(title).split()
    if not words or re.search(r"[03-9]|\d\d", title):
        return False
    known = [word in _NODE_WORDS or word.removesuffix("s") in _NODE_WORDS for word in words]
    if re.search(r"\d", title):
        return words[0] in ("node", "id", "vertex", "v", "col", "column", "mode", "part", "var")
    return (
        all(known)
        or words[-1] in ("id", "name")
        or words[0].removesuffix("id") in _NODE_WORDS - {words[0]}
    )


def mentions_nodes(title: str) -> bool:
    """Whether some word of `title` is a kind of node, as in ``plant_sp``."""
    return any({word, word.removesuffix("s")} & _NODE_WORDS for word in _words(title).split())


def names_owners(title: str) -> bool:
    """Whether `title` is someone who has several orders or visits."""
    return bool(re.search(r"\b(customer|client|buyer|user|member|patient|person)", _words(title)))


def names_orders(title: str) -> bool:
    orders = "order|invoice|receipt|transaction|basket|auftrag|bestell|rechnung|commande|factur"
    return bool(re.match(f"{orders}|pedido", _words(title)))


def names_times(title: str) -> bool:
    return bool(_TIME.fullmatch(_words(title))) and not re.search(r"\d", title)


def names_periods(title: str) -> bool:
    return names_times(title) or bool(_PERIOD.fullmatch(_words(title)))


def names_setting(title: str) -> bool:
    """Whether `title` tells where or how a record was made, which is seldom a side."""
    return bool(_SETTING.fullmatch(_words(title)))


def names_votes(title: str) -> bool:
    return bool(re.search(r"\b(votes?|cast|position|choice|response|answer)\b", _words(title)))


def names_effort(title: str) -> bool:
    """
    >>> [names_effort(title) for title in ("Num. of hosts sampled", "Abundance", "No. 5")]
    [True, True, False]
    """
    return title == "#" or bool(_EFFORT.fullmatch(_words(title)) and not re.search(r"\d", title))


def names_end(title: str) -> str | None:
    """Which end of a link `title` names outright, if any."""
    ends = {"source": "source", "from": "source", "target": "target", "to": "target"}
    return ends.get(title.lower())


def names_weights(title: str) -> bool:
    return bool(_WEIGHT.fullmatch(_words(title))) and not names_other_numbers(title)


def names_links(title: str) -> bool:
    """Whether a 0 under `title` says that there is no link. A paper's citations do not.

    >>> [names_links(title) for title in ("play_count", "Attended", "Times cited", "discount")]
    [True, True, False, False]
    """
    if _CITATIONS.search(_words(title)) or names_other_numbers(title):
        return False
    return names_weights(title) or bool(_LINK.fullmatch(_words(title)))


def is_placeholder(title: str) -> bool:
    """Whether `title` is none, or only what a program writes for none, such as ``V3``."""
    return bool(_PLACEHOLDER.fullmatch(_words(title)))


def names_other_numbers(title: str) -> bool:
    return bool(_NOT_WEIGHT.fullmatch(_words(title)))


def names_classes(title: str) -> bool:
    return bool(_CLASS.fullmatch(_words(title))) and not re.search(r"\d", title)


def names_totals(title: str) -> bool:
    return bool(_TOTAL.fullmatch(_words(title)))


def names_blanks(title: str) -> bool:
    blanks = "blank|empty|leer|vide|en blanco|vazio|em branco|vuoto|leeg|puste|пусто|空白"
    return bool(re.fullmatch(blanks, _words(title)))


def names_row_numbers(title: str) -> bool:
    return not title.isdecimal() and bool(_INDEX.fullmatch(_words(title)))


def are_positions(titles: list[str]) -> bool:
    """Whether `titles` are 0, 1, 2, ..., which pandas writes over columns without names."""
    return titles == [str(position) for position in range(len(titles))]


def is_time(cell: str) -> bool:
    """A date or a time of day, in any of the usual spellings."""
    return bool(_DATE.match(cell))


def is_stamp(cell: str) -> bool:
    """Seconds or milliseconds since 1970, a date without its hyphens, or a year and month."""
    return bool(_STAMP.fullmatch(cell))


def is_quantity(cell: str) -> bool:
    return bool(_QUANTITY.fullmatch(cell))

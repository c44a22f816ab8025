"""Headers that add words to a known one, such as "Largeur utile". They fill only the roles left free."""

import re
from collections.abc import Mapping

from tablier.inventory.formats.sheet import header_key

_WHEN = r"(date|datum|dt|year|yr|annee|an|jahr)"
_RATING = r"(insp\w*|visite?|rat(ing|ed)|note|notation|cotation|evaluation|iqoa|condition|\w*pru?e?fung\w*)"
_BUILDING = r"(built|blt|construct\w*|constr|erected|opened|mise en service|achevement)"
_WIDTH = r"\b(width|wdth|largeur|larg|\w*breite)\b"
_AREA = r"\b(area|surface|superficie|\w*fla?e?che)\b"
_LENGTH = r"\b(length|lgth|longueur|\w*la?e?nge)\b"
_OF_THE_WHOLE = r"\b(deck|tablier|bridge|structure|ouvrage|pont|total\w*|overall|out|hors tout|gesamt\w*)\b"


def _both(first: str, second: str) -> str:
    return rf"(?=.*\b{first}\b).*\b{second}\b"


# For each role, from the surest to the vaguest. The first column to fit one has the role.
_PATTERNS = {
    "year_built": (r"^baujahr u?e?berbau", r"^baujahr", _both(_WHEN, _BUILDING)),
    "date": (_both(_WHEN, _RATING), r"\bpru?e?f\w*(datum|jahr)\b"),
    "deck_area": (_both(_AREA, _OF_THE_WHOLE), r"^(surface|superficie)( utile)?( m2| pi2)?$"),
    "length": (_both(_LENGTH, _OF_THE_WHOLE), r"^longueur utile\b"),
    "width": (_both(_WIDTH, _OF_THE_WHOLE), r"^(largeur utile|nutzbreite)\b", _WIDTH),
    "traffic": (r"\b(a?adt|tmja|djma|dtv)\b",),
    "latitude": (r"\b(latitude|lat|northing)\b", r"^(y ?(\d|wgs.*|gps)|(point|geo|gps|wgs ?84|utm) [yn])$"),
    "longitude": (
        r"\b(longitude|lon|lng|easting)\b",
        r"^(x ?(\d|wgs.*|gps)|(point|geo|gps|wgs ?84|utm) [xe])$",
    ),
    "material": (r"^(haupt)?baustoff", r"\b(material|materiaux?)\b"),
}
# Words that turn a header to another subject.
_OTHER_SIZES = (
    r"approach|appr|sidewalk|footway|curb|kerb|lane|shoulder|median|span|clear\w*|channel|joint|crack|rail\w*"
    r"|max\w*|min\w*|imp\w*|detour|shape|drainage|paint\w*|repair\w*|wearing|type|admin\w*|code|class\w*"
    r"|trottoirs?|travees?|murs?|voies?|ouverture|gabarit|revetement|geogr\w*|gehweg\w*|lichte|under|sous"
    r"|in|inch\w*|yd|yards?|km|mi|miles?|pct|percent"
)
_OTHER_DAYS = (
    r"next|due|plan\w*|freq\w*|interval|prochain\w*|prevu\w*|na?e?chste\w*|previous|prev|precedent\w*"
)
_NOT_AFTER = {
    "year_built": r"re\w*|last|widen\w*|cost|cout|" + _OTHER_DAYS,
    "date": r"load|under\w*|uw|frac\w*|special|scour|paint|cost|cout|" + _OTHER_DAYS,
    **dict.fromkeys(("deck_area", "length", "width"), _OTHER_SIZES),
    "traffic": r"year|yr|annee|jahr|date|future|fut|trucks?|pct|percent|pl|sv|under",
    **dict.fromkeys(("latitude", "longitude"), r"clear\w*|clr|und\w*|min|sec|deg|end|fin"),
    "material": r"appr\w*|deck|wear\w*|surface|rail\w*|sub\w*|pier|abut\w*|joint|bearing|appuis?|unterbau",
}


def vagueness(cell: str, role: str) -> int | None:
    """Say how vaguely a header names a role, where 0 is surest. None if it does not."""
    key = re.sub(r" in (?=m$|ft$|feet$|mm$)", " ", header_key(cell))
    if role not in _PATTERNS or re.search(rf"\b({_NOT_AFTER[role]})\b", key):
        return None
    return next((rank for rank, pattern in enumerate(_PATTERNS[role]) if re.search(pattern, key)), None)


def roles_of(cells: list[str], taken: Mapping[int, str]) -> dict[int, str]:
    """Give the roles that are still free to the columns that are."""
    found: dict[int, str] = {}
    for role in (role for role in _PATTERNS if role not in taken.values()):
        fits = [
            (rank, index)
            for index, cell in enumerate(cells)
            if index not in taken and index not in found and (rank := vagueness(cell, role)) is not None
        ]
        if fits:
            found[min(fits)[1]] = role
    if not {"latitude", "longitude"} <= {*taken.values(), *found.values()}:  # half a position is none
        found = {index: role for index, role in found.items() if role not in ("latitude", "longitude")}
    return found

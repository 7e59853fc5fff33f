"""British and American spellings of base forms. The patterns and lists are model-written."""

import re
from functools import cache

# american/british. Each also stands inside longer words: colorless, multicolored.
_STEMS = """
    arbor/arbour ardor/ardour armor/armour behavior/behaviour candor/candour clamor/clamour
    color/colour demeanor/demeanour endeavor/endeavour favor/favour fervor/fervour flavor/flavour
    harbor/harbour honor/honour humor/humour labor/labour neighbor/neighbour odor/odour
    parlor/parlour rancor/rancour rigor/rigour rumor/rumour savior/saviour savor/savour
    splendor/splendour succor/succour tumor/tumour valor/valour vapor/vapour vigor/vigour
    caliber/calibre center/centre fiber/fibre liter/litre luster/lustre meager/meagre
    saber/sabre scepter/sceptre sepulcher/sepulchre somber/sombre specter/spectre theater/theatre
    defense/defence offense/offence pretense/pretence gray/grey mold/mould plow/plough
"""
_PREFIXES = "|dis|mis|un|multi|water|tri|de|centi|milli|epi|amphi|counter|snow"
_SUFFIXES = "|able|ably|al|ed|er|ful|fully|hood|ing|ist|ite|itism|less|ly|y|ish|piece"

# american/british, as whole words.
_WORDS = """
    aging/ageing airplane/aeroplane aluminum/aluminium analog/analogue anemia/anaemia
    anemic/anaemic anesthesia/anaesthesia anesthetic/anaesthetic anesthetist/anaesthetist
    appall/appal artifact/artefact ax/axe behoove/behove caliper/calliper canceled/cancelled
    catalog/catalogue centered/centred cesarean/caesarean cesium/caesium chili/chilli
    councilor/councillor counseling/counselling counselor/counsellor cozy/cosy
    diarrhea/diarrhoea disheveled/dishevelled distill/distil edema/oedema enroll/enrol
    enrollment/enrolment enthrall/enthral esophagus/oesophagus estrogen/oestrogen feces/faeces
    fetal/foetal fetus/foetus fueled/fuelled fulfill/fulfil fulfillment/fulfilment
    gynecologist/gynaecologist gynecology/gynaecology hematology/haematology
    hemoglobin/haemoglobin hemophilia/haemophilia hemorrhage/haemorrhage
    hemorrhoid/haemorrhoid installment/instalment instill/instil jeweler/jeweller
    jewelry/jewellery judgment/judgement acknowledgment/acknowledgement labeled/labelled
    labeling/labelling leukemia/leukaemia leveling/levelling libelous/libellous
    licorice/liquorice livable/liveable maneuver/manoeuvre maneuverable/manoeuvrable
    marvelous/marvellous marvelously/marvellously medalist/medallist modeling/modelling
    mollusk/mollusc molt/moult mustache/moustache ocher/ochre omelet/omelette
    orthopedic/orthopaedic outmaneuver/outmanoeuvre pajamas/pyjamas panelist/panellist
    pediatric/paediatric pediatrician/paediatrician pediatrics/paediatrics
    pedophile/paedophile pedophilia/paedophilia paleontology/palaeontology program/programme
    reconnoiter/reconnoitre signaling/signalling sizable/sizeable skeptic/sceptic
    skeptical/sceptical skeptically/sceptically skepticism/scepticism skillful/skilful
    skillfully/skilfully smolder/smoulder specialty/speciality sulfate/sulphate
    sulfide/sulphide sulfur/sulphur sulfuric/sulphuric tranquility/tranquillity
    tranquilizer/tranquilliser traveler/traveller traveling/travelling unrivaled/unrivalled
    unequaled/unequalled willful/wilful willfully/wilfully woolen/woollen worshiper/worshipper
    meter/metre kilometer/kilometre centimeter/centimetre millimeter/millimetre
    nanometer/nanometre license/licence
"""
# The American word has other senses, which the British spelling lacks.
_BRITISH_ONLY = """
    annex/annexe check/cheque curb/kerb draft/draught gram/gramme
    inquire/enquire inquiry/enquiry jail/gaol kilogram/kilogramme medieval/mediaeval
    practice/practise story/storey tire/tyre encyclopedia/encyclopaedia
"""
# Here -ise and -ize are not the Greek suffix.
_FIXED_ENDING = re.compile(
    r"(?:advertise|chastise|treatise|expertise|practise|mortise|franchise|merchandise|paradise"
    r"|concise|precise|excise|incise|exercise|circumcise|promise|premise|^demise|surmise|chemise"
    r"|[aouw]ise|vise|prise|despise|(?:sun|moon|up|high|^ce)rise|^valise"
    r"|(?:cap|down|up|over|under|re|mid|out|as)size|[ae]ize|prize)$"
)
_STEM = re.compile(f"(?:{_PREFIXES})(?:{'|'.join(_STEMS.replace('/', ' ').split())})")
_LETTERS = re.compile(r"[A-Za-z]+")
_GREEK_SUFFIX = re.compile(r"([a-z]{3,}[iy])([sz])(e|ed|er|ing|able|ation|ational)")


def spelling_variants(word: str) -> tuple[str, ...]:
    """('colour',) for 'color' and the reverse; () for most words. Phrases change word by word."""
    if word.isascii() and word.isalpha():
        respelled = _respell(word)
    else:
        respelled = _LETTERS.sub(lambda part: _respell(part[0]), word)
    return () if respelled == word else (respelled,)


def _respell(word: str) -> str:
    if not word.islower():  # names keep their spelling: Labour Party, Pearl Harbor
        return word
    if listed := _whole_words().get(word) or (_STEM.match(word) and _derived().get(word)):
        return listed
    if match := _GREEK_SUFFIX.fullmatch(word):
        stem, letter, ending = match.groups()
        is_suffix = stem.endswith(("i", "ly")) and not _FIXED_ENDING.search(f"{stem}{letter}e")
        if is_suffix:
            return stem + ("z" if letter == "s" else "s") + ending
    return word


@cache
def _whole_words() -> dict[str, str]:
    return _both_ways(_pairs(_WORDS)) | {own: other for other, own in _pairs(_BRITISH_ONLY)}


@cache
def _derived() -> dict[str, str]:
    """Thousands of words, so they are made only when a stem is met."""
    pairs = [
        (prefix + american + suffix, prefix + british + suffix)
        for american, british in _pairs(_STEMS)
        for prefix in _PREFIXES.split("|")
        for suffix in _SUFFIXES.split("|")
        if _takes(british, suffix)
    ]
    return _both_ways(pairs)


def _both_ways(pairs: list[tuple[str, str]]) -> dict[str, str]:
    return dict(pairs) | {british: american for american, british in pairs}


def _takes(stem: str, suffix: str) -> bool:
    if stem.endswith("e"):  # literal and literally are not forms of liter
        return suffix in ("", "less", "piece")
    return (stem, suffix) not in (("humour", "al"), ("humour", "ist"))


def _pairs(table: str) -> list[tuple[str, str]]:
    return [(pair.partition("/")[0], pair.partition("/")[2]) for pair in table.split()]

"""What a Word document says about itself: its language, and that it is of today's kind."""

from typing import Any

from docx.document import Document
from docx.oxml.ns import qn

from editor.exporters.language import LanguageTag
from editor.exporters.word.markup import element

_NO_LANGUAGE = "x-none"
_MODE = '<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>'
# Word refuses elements that are out of order.
_AFTER_COMPATIBILITY = (
    "docVars rsids mathPr attachedSchema themeFontLang clrSchemeMapping doNotIncludeSubdocsInStats "
    "doNotAutoCompressPictures forceUpgrade captions readModeInkLockDown smartTagType schemaLibrary shapeDefaults "
    "doNotEmbedSmartTags decimalSymbol listSeparator docId chartTrackingRefBased defaultImageDpi"
)
_AFTER_LANGUAGE = "eastAsianLayout specVanish oMath rPrChange"


def leave_compatibility_mode(document: Document) -> None:
    compatibility = _child(document.settings.element, "compat", _AFTER_COMPATIBILITY)
    for setting in compatibility.findall(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            compatibility.remove(setting)
    compatibility.append(element(_MODE))


def forget_language(document: Document) -> None:
    """That of a blank document, which is no choice of the user's."""
    for stated in (*document.styles.element.xpath(".//w:lang"), *document.settings.element.xpath("w:themeFontLang")):
        stated.getparent().remove(stated)


def set_language(document: Document, language: LanguageTag, body_style: str | None) -> None:
    """In the defaults, and in those of a letterhead's styles that would overrule them for the text."""
    styles = document.styles.element
    defaults = _child(_child(styles, "docDefaults", "latentStyles style"), "rPrDefault", "pPrDefault")
    places = [_child(_child(defaults, "rPr"), "lang", _AFTER_LANGUAGE)]
    for style in styles.xpath("w:style[w:rPr/w:lang]"):
        if style.default or style.styleId == body_style or style.xpath("w:pPr/w:outlineLvl"):
            places += style.xpath("w:rPr/w:lang")
    own = LanguageTag.parse(next(filter(None, (place.get(qn("w:val")) for place in reversed(places))), ""))
    # A letterhead knows its office's region. But English is also what it has when nobody has thought about it.
    if (own.code == language.code and not language.region) or (not language and own.code != "en"):
        language = own
    for place in places:
        for name in ("val", *["eastAsia"] * language.is_east_asian, *["bidi"] * language.has_complex_script):
            place.set(qn(f"w:{name}"), language or _NO_LANGUAGE)
    document.core_properties.language = language


def _child(parent: Any, name: str, successors: str = "") -> Any:
    child = parent.find(qn(f"w:{name}"))
    if child is None:
        later = (place for place, one in enumerate(parent) if str(one.tag).rpartition("}")[2] in successors.split())
        child = element(f"<w:{name}/>")
        parent.insert(next(later, len(parent)), child)
    return child

"""Run by the system's Python: opens projects and GeoPackages in QGIS, and prints what it finds."""

import json
import os
import sys


def main(paths):
    from qgis.core import QgsApplication

    application = QgsApplication([], False)
    application.initQgis()
    logged = []
    application.messageLog().messageReceived.connect(lambda words, *_: logged.append(words))
    found = {}
    for path in paths:
        found[path] = (project if path.endswith(".qgz") else dragged)(path) | {"log": logged[:]}
        logged.clear()
    print(json.dumps(found), flush=True)
    os._exit(0)  # QGIS can crash as Python tears it down


def project(path):
    from qgis.core import QgsLayoutExporter, QgsProject

    opened, warnings = QgsProject.instance(), []
    opened.clear()
    opened.oldProjectVersionWarning.connect(warnings.append)
    opened.loadingLayerMessageReceived.connect(
        lambda _, said: warnings.extend(m.message() for m in said)
    )
    read = opened.read(path)
    view, (layout,) = opened.viewSettings().defaultViewExtent(), opened.layoutManager().layouts()
    image = QgsLayoutExporter(layout).renderPageToImage(0, dpi=40)
    pixels = image.constBits().asstring(image.byteCount())
    return {
        "read": read,
        "warnings": warnings,
        "title": opened.title(),
        "printed_title": layout.itemById("title").currentText(),
        "crs": opened.crs().authid(),
        "crs_valid": opened.crs().isValid(),
        "metres": opened.crs().mapUnits() == 0,
        "extent": [view.xMinimum(), view.yMinimum(), view.xMaximum(), view.yMaximum()],
        "groups": [group.name() for group in opened.layerTreeRoot().findGroups()],
        "colours": len(set(memoryview(pixels).cast("I"))),
        "drawing_errors": [e.message for e in layout.itemById("map").renderingErrors()],
        "layers": {
            layer.id().removeprefix("acueducto_"): described(layer)
            for layer in opened.layerTreeRoot().layerOrder()
        },
    }


def dragged(path):
    from qgis.core import QgsProviderRegistry, QgsVectorLayer

    names = [part.name() for part in QgsProviderRegistry.instance().querySublayers(path)]
    layers = {n: QgsVectorLayer(f"{path}|layername={n}", n) for n in names if n != "layer_styles"}
    return {"layers": {name: described(layer) for name, layer in layers.items()}}


def described(layer):
    from qgis.core import QgsVectorLayer

    about = {"valid": layer.isValid(), "source": layer.source(), "crs": layer.crs().isValid()}
    about["renderer"] = layer.renderer().type()
    if isinstance(layer, QgsVectorLayer):
        about["aliases"] = {field.name(): field.alias() for field in layer.fields()}
        about |= {"first": shown(layer), **evaluated(layer)}
    return about


def shown(layer):
    """The first row, as the attribute table shows it."""
    from qgis.core import QgsApplication

    row = {}
    for feature in list(layer.getFeatures())[:1]:
        for index, field in enumerate(layer.fields()):
            setup = layer.editorWidgetSetup(index)
            formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
            value = feature[index]
            row[field.name()] = formatter.representValue(layer, index, setup.config(), None, value)
    return row


def evaluated(layer):
    """Which features each rule draws, every label's text, and any expression that fails."""
    from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionContextUtils

    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    errors = []

    def value_of(words, feature):
        expression = QgsExpression(words or "TRUE")
        context.setFeature(feature)
        value = expression.evaluate(context)
        errors.extend(filter(None, (expression.parserErrorString(), expression.evalErrorString())))
        return value

    features = [feature for feature in layer.getFeatures() if feature.hasGeometry()][:150]
    key = "id" if "id" in layer.fields().names() else "fid"
    rules = {
        rule.label(): [f[key] for f in features if value_of(rule.filterExpression(), f)]
        for rule in layer.renderer().rootRule().children()
    }
    labelling = layer.labeling().rootRule().children() if layer.labelsEnabled() else []
    labels = [
        value_of(rule.settings().fieldName, feature) or ""
        for rule in labelling
        for feature in features
        if value_of(rule.filterExpression(), feature)
    ]
    drawn = {name for names in rules.values() for name in names}
    context.lastScope().setVariable("map_extent_width", 10_000)
    afar = [rule for rule in labelling if not 0 < rule.minimumScale() < 30_000]
    labelled_afar = any(value_of(r.filterExpression(), f) for r in afar for f in features)
    return {
        "rules": rules,
        "undrawn": [feature[key] for feature in features if feature[key] not in drawn],
        "labels": labels,
        "labelled_afar": labelled_afar,
        "errors": errors,
    }


if __name__ == "__main__":
    main(sys.argv[1:])

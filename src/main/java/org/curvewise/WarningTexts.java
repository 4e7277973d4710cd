package org.curvewise;

import java.util.AbstractList;
import java.util.List;

/**
 * The texts of some warnings, as a list that still knows their codes. {@link FitSummary} holds its warnings so, since a
 * further component would break the patterns that take that record apart.
 */
final class WarningTexts extends AbstractList<String> {
    final List<Warning> warnings;

    WarningTexts(List<Warning> warnings) {
        this.warnings = List.copyOf(warnings);
    }

    /** Some texts, whose codes are unknown unless they are such a list already. */
    static WarningTexts of(List<String> texts) {
        return texts instanceof WarningTexts coded
                ? coded
                : new WarningTexts(texts.stream()
                        .map(text -> new Warning(WarningCode.UNKNOWN, text))
                        .toList());
    }

    @Override
    public String get(int index) {
        return warnings.get(index).text();
    }

    @Override
    public int size() {
        return warnings.size();
    }
}

package io.actorboot.internal.cron;

import java.time.DayOfWeek;
import java.time.Month;
import java.util.List;

/** One of the five fields of a cron expression, with the values and names that it accepts. */
enum CronField {
    MINUTE("minute", 0, 59, List.of()),
    HOUR("hour", 0, 23, List.of()),
    DAY_OF_MONTH("day of month", 1, 31, List.of()),
    MONTH("month", 1, 12, List.of(Month.values())),
    DAY_OF_WEEK("day of week", 0, 7, List.of(DayOfWeek.values()));

    final String label;
    final int min;
    final int max;

    /** The names of the values, starting with the value 1. */
    @SuppressWarnings("ImmutableEnumChecker") // made by List.of
    private final List<? extends Enum<?>> names;

    CronField(String label, int min, int max, List<? extends Enum<?>> names) {
        this.label = label;
        this.min = min;
        this.max = max;
        this.names = names;
    }

    /**
     * Reads a number, or an upper-case name that is written in full or as its first three letters. Sunday is read as 0.
     */
    int read(String text) {
        for (Enum<?> name : names) {
            if (text.equals(name.name()) || text.equals(name.name().substring(0, 3))) {
                return name == DayOfWeek.SUNDAY ? 0 : names.indexOf(name) + 1;
            }
        }
        int value = number(text);
        if (value < min || value > max) {
            String orName = names.isEmpty()
                    ? ""
                    : " or a name such as " + names.getFirst().name().substring(0, 3);
            throw new IllegalArgumentException("'" + text + "' is not a number from " + min + " to " + max + orName);
        }
        return value;
    }

    /** Parses one to four ASCII digits. Returns -1 for any other text. */
    static int number(String text) {
        return text.matches("[0-9]{1,4}") ? Integer.parseInt(text) : -1;
    }
}

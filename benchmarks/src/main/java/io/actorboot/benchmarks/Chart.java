package io.actorboot.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Draws the rates as bars. Each scenario has a scale of its own, on which the longest bar fills the width. */
final class Chart {
    private static final List<String> COLOURS = List.of("#1a7f37", "#8fb4d9", "#3d6f9f", "#b5651d");
    private static final int LEFT = 110;
    private static final int LONGEST = 520;
    private static final int BAR = 14;
    private static final int GAP = 14;

    private Chart() {}

    static void write(List<Row> rows, Path file) throws IOException {
        StringBuilder shapes = new StringBuilder();
        for (Contender contender : Contender.values()) {
            int x = LEFT + 130 * contender.ordinal();
            shapes.append(bar(contender, x, 34, BAR)).append(text(x + BAR + 5, 34, "start", contender.label));
        }
        int y = 66;
        for (Row row : rows) {
            if (row.scenario().unit == Scenario.Unit.MILLIONS_A_SECOND) {
                y = draw(row, y, shapes) + GAP;
            }
        }
        Files.writeString(file, """
                <svg xmlns="http://www.w3.org/2000/svg" width="700" height="%d" font-family="sans-serif" font-size="12">
                <rect width="100%%" height="100%%" fill="white"/>
                %s%s</svg>
                """.formatted(
                        y, text(LEFT, 10, "start", "Millions a second. Each scenario has its own scale."), shapes));
    }

    private static int draw(Row row, int top, StringBuilder shapes) {
        double best =
                row.figures().values().stream().mapToDouble(Row::median).max().orElseThrow();
        shapes.append(text(LEFT - 10, top, "end", row.scenario().label));
        int y = top;
        for (Map.Entry<Contender, List<Double>> runs : new TreeMap<>(row.figures()).entrySet()) {
            double rate = Row.median(runs.getValue());
            int width = (int) Math.round(LONGEST * rate / best);
            shapes.append(bar(runs.getKey(), LEFT, y, width))
                    .append(text(LEFT + width + 5, y, "start", Row.number(rate)));
            y += BAR;
        }
        return y;
    }

    private static String bar(Contender contender, int x, int y, int width) {
        return "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>\n"
                .formatted(x, y, width, BAR - 2, COLOURS.get(contender.ordinal()));
    }

    private static String text(int x, int y, String anchor, String words) {
        return "<text x=\"%d\" y=\"%d\" text-anchor=\"%s\">%s</text>\n".formatted(x, y + 10, anchor, words);
    }
}

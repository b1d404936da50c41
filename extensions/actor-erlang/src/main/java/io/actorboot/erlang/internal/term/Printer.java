package io.actorboot.erlang.internal.term;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import java.math.BigInteger;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes a term as Erlang does, on one line and cut short. */
public final class Printer {

    private static final int LONGEST = 1_000;
    private static final Pattern BARE_ATOM = Pattern.compile("[a-z][\\w@]*");

    private final StringBuilder out = new StringBuilder();

    private Printer() {}

    public static String print(Object term) {
        Printer printer = new Printer();
        printer.term(term);
        return printer.isFull() ? printer.out.substring(0, LONGEST) + "..." : printer.out.toString();
    }

    public static String atom(String name) {
        return BARE_ATOM.matcher(name).matches() ? name : quoted(name, '\'');
    }

    /** Text from a peer, on its way into a log or an error. */
    public static String quoted(String text, char quote) {
        StringBuilder shown = new StringBuilder().append(quote);
        text.codePoints().limit(LONGEST).forEach(c -> {
            if (!isPrintable(c)) {
                shown.append("\\x{").append(Integer.toHexString(c)).append('}');
            } else {
                shown.append(c == quote || c == '\\' ? "\\" : "").appendCodePoint(c);
            }
        });
        return shown.append(quote).toString();
    }

    private static boolean isPrintable(int c) {
        return !Character.isISOControl(c) && c != 0x2028 && c != 0x2029 && c != 0xFFFD;
    }

    private boolean isFull() {
        return out.length() > LONGEST;
    }

    private void term(@Nullable Object term) {
        switch (Likeness.plain(term)) {
            case null -> out.append("undefined");
            case Tuple tuple -> all("{", tuple.elements(), this::term, "}");
            case byte[] bytes -> binary(bytes);
            case List<?> list when isText(list) -> out.append(quoted(Conversions.text(head(list)), '"'));
            case Collection<?> list -> all("[", list, this::term, "]");
            case Map<?, ?> map -> all("#{", map.entrySet(), this::entry, "}");
            case BigInteger big
            when big.bitLength() > 4 * LONGEST ->
                out.append("#Integer<").append(big.bitLength()).append(" bits>");
            case Atom atom -> out.append(atom);
            case Object other ->
                other.toString()
                        .codePoints()
                        .limit(LONGEST)
                        .forEach(c -> out.appendCodePoint(isPrintable(c) ? c : '?'));
        }
    }

    private void entry(Map.Entry<?, ?> entry) {
        term(entry.getKey());
        out.append(" => ");
        term(entry.getValue());
    }

    private static List<?> head(List<?> list) {
        return list.subList(0, Math.min(list.size(), LONGEST));
    }

    private static boolean isText(List<?> list) {
        return !list.isEmpty()
                && head(list).stream().allMatch(element -> element instanceof Long c && c >= ' ' && c <= '~');
    }

    private void binary(byte[] bytes) {
        String text = new String(bytes, 0, Math.min(bytes.length, 8 * LONGEST), UTF_8);
        if (!text.isEmpty() && text.codePoints().limit(LONGEST).allMatch(Printer::isPrintable)) {
            out.append("<<").append(quoted(text, '"')).append(">>");
        } else {
            all(
                    "<<",
                    IntStream.range(0, Math.min(bytes.length, LONGEST))
                            .mapToObj(at -> bytes[at] & 0xFF)
                            .toList(),
                    this::term,
                    ">>");
        }
    }

    private <T> void all(String open, Collection<T> items, Consumer<T> each, String close) {
        out.append(open);
        for (Iterator<T> rest = items.iterator(); rest.hasNext() && !isFull(); ) {
            each.accept(rest.next());
            out.append(rest.hasNext() ? "," : "");
        }
        out.append(close);
    }
}

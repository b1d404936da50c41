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

/** Formats a term in Erlang's syntax, on one line of limited length. */
public final class TermPrinter {

    private static final int MAX_LENGTH = 1_000;
    private static final Pattern BARE_ATOM = Pattern.compile("[a-z][\\w@]*");

    private final StringBuilder out = new StringBuilder();

    private TermPrinter() {}

    public static String print(Object term) {
        TermPrinter printer = new TermPrinter();
        printer.term(term);
        return printer.isFull() ? printer.out.substring(0, MAX_LENGTH) + "..." : printer.out.toString();
    }

    public static String atom(String name) {
        return BARE_ATOM.matcher(name).matches() ? name : quoted(name, '\'');
    }

    /** Quotes, escapes and shortens text from a peer, so that it is safe in a log line or an error. */
    public static String quoted(String text, char quote) {
        StringBuilder shown = new StringBuilder().append(quote);
        text.codePoints().limit(MAX_LENGTH).forEach(c -> {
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
        return out.length() > MAX_LENGTH;
    }

    private void term(@Nullable Object term) {
        switch (TermEquality.normalize(term)) {
            case null -> out.append("undefined");
            case Tuple tuple -> printAll("{", tuple.elements(), this::term, "}");
            case byte[] bytes -> binary(bytes);
            case List<?> list when isText(list) -> out.append(quoted(TermConversions.text(head(list)), '"'));
            case Collection<?> list -> printAll("[", list, this::term, "]");
            case Map<?, ?> map -> printAll("#{", map.entrySet(), this::entry, "}");
            case BigInteger big
            when big.bitLength() > 4 * MAX_LENGTH ->
                out.append("#Integer<").append(big.bitLength()).append(" bits>");
            case Atom atom -> out.append(atom);
            case Object other ->
                other.toString()
                        .codePoints()
                        .limit(MAX_LENGTH)
                        .forEach(c -> out.appendCodePoint(isPrintable(c) ? c : '?'));
        }
    }

    private void entry(Map.Entry<?, ?> entry) {
        term(entry.getKey());
        out.append(" => ");
        term(entry.getValue());
    }

    private static List<?> head(List<?> list) {
        return list.subList(0, Math.min(list.size(), MAX_LENGTH));
    }

    private static boolean isText(List<?> list) {
        return !list.isEmpty()
                && head(list).stream().allMatch(element -> element instanceof Long c && c >= ' ' && c <= '~');
    }

    private void binary(byte[] bytes) {
        String text = new String(bytes, 0, Math.min(bytes.length, 8 * MAX_LENGTH), UTF_8);
        if (!text.isEmpty() && text.codePoints().limit(MAX_LENGTH).allMatch(TermPrinter::isPrintable)) {
            out.append("<<").append(quoted(text, '"')).append(">>");
        } else {
            printAll(
                    "<<",
                    IntStream.range(0, Math.min(bytes.length, MAX_LENGTH))
                            .mapToObj(at -> bytes[at] & 0xFF)
                            .toList(),
                    this::term,
                    ">>");
        }
    }

    private <T> void printAll(String open, Collection<T> items, Consumer<T> each, String close) {
        out.append(open);
        for (Iterator<T> rest = items.iterator(); rest.hasNext() && !isFull(); ) {
            each.accept(rest.next());
            out.append(rest.hasNext() ? "," : "");
        }
        out.append(close);
    }
}

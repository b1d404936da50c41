package io.actorboot.internal.cluster.reconcile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.internal.support.Formatting;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Encodes and decodes a store value that has several fields, in the format of a URL-encoded web form. A field may be
 * repeated, and unknown fields are ignored.
 */
public final class KeyValueCodec {

    private final Map<String, List<String>> fields = new LinkedHashMap<>();

    /** Throws {@link IllegalArgumentException} if the text is malformed. The accessors do the same for a bad field. */
    public static KeyValueCodec parse(String text) {
        KeyValueCodec fields = new KeyValueCodec();
        for (String field : text.split("&", -1)) {
            int equals = field.indexOf('=');
            if (equals < 0) {
                throw new IllegalArgumentException("a field has no '='");
            }
            fields.add(field.substring(0, equals), URLDecoder.decode(field.substring(equals + 1), UTF_8));
        }
        return fields;
    }

    /** Returns one field of a value, or an empty string if the field cannot be read. */
    public static String field(String text, String name) {
        try {
            return parse(text).text(name);
        } catch (IllegalArgumentException unreadable) {
            return "";
        }
    }

    /** Returns what the decoder reads from a key. If the key or its value is malformed, logs it and returns null. */
    public static <T> @Nullable T decodeOrLog(Logger log, String key, Supplier<T> decoder) {
        try {
            return decoder.get();
        } catch (IllegalArgumentException e) {
            String problem = Formatting.printable(Formatting.truncate(e.toString()));
            log.error("The key {} is ignored: {}", Formatting.printable(key), problem);
            return null;
        }
    }

    public KeyValueCodec add(String name, Object value) {
        fields.computeIfAbsent(name, absent -> new ArrayList<>()).add(value.toString());
        return this;
    }

    public List<String> all(String name) {
        return List.copyOf(fields.getOrDefault(name, List.of()));
    }

    public String text(String name) {
        return all(name).stream()
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("the field '" + name + "' is missing"));
    }

    public long number(String name) {
        return Long.parseLong(text(name));
    }

    /** Returns the values of the field {@code name}, which must occur as often as the field {@code other}. */
    public List<String> pairedWith(String other, String name) {
        if (all(name).size() != all(other).size()) {
            throw new IllegalArgumentException("there is not one '" + name + "' for each '" + other + "'");
        }
        return all(name);
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner("&");
        fields.forEach(
                (name, values) -> values.forEach(value -> text.add(name + "=" + URLEncoder.encode(value, UTF_8))));
        return text.toString();
    }
}

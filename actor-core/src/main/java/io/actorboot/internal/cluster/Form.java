package io.actorboot.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** The value of a key with several fields, written like a web form. A field may repeat; unknown ones are ignored. */
final class Form {

    private final Map<String, List<String>> fields = new LinkedHashMap<>();

    /** Throws {@link IllegalArgumentException} if it is malformed, as do the accessors. */
    static Form parse(String text) {
        Form form = new Form();
        for (String field : text.split("&", -1)) {
            int equals = field.indexOf('=');
            if (equals < 0) {
                throw new IllegalArgumentException("a field has no '='");
            }
            form.add(field.substring(0, equals), URLDecoder.decode(field.substring(equals + 1), UTF_8));
        }
        return form;
    }

    /** One field of a value, or an empty text if that cannot be read. */
    static String field(String text, String name) {
        try {
            return parse(text).text(name);
        } catch (IllegalArgumentException unreadable) {
            return "";
        }
    }

    Form add(String name, Object value) {
        fields.computeIfAbsent(name, absent -> new ArrayList<>()).add(value.toString());
        return this;
    }

    List<String> all(String name) {
        return List.copyOf(fields.getOrDefault(name, List.of()));
    }

    String text(String name) {
        return all(name).stream()
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("the field '" + name + "' is missing"));
    }

    long number(String name) {
        return Long.parseLong(text(name));
    }

    /** The values of a field that comes once for each value of another. */
    List<String> beside(String other, String name) {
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

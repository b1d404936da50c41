package io.actorboot.net.spi;

import io.actorboot.net.spi.RegistryMessage.Config;
import io.actorboot.net.spi.RegistryMessage.Hello;
import io.actorboot.net.spi.RegistryMessage.Member;
import io.actorboot.net.spi.RegistryMessage.Ping;
import io.actorboot.net.spi.RegistryMessage.Refused;
import io.actorboot.net.spi.RegistryMessage.Welcome;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;

/**
 * Reads and writes registry messages as lines of JSON. It does not use data binding, so the input cannot choose a
 * class.
 */
final class RegistryJson {

    private static final int MAX_DEPTH = 32;
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
            .build();

    private RegistryJson() {}

    static byte[] write(RegistryMessage message) {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        try (JsonGenerator json = JSON.createGenerator(ObjectWriteContext.empty(), line)) {
            write(json, message);
        }
        line.write('\n');
        return line.toByteArray();
    }

    private static void write(JsonGenerator json, RegistryMessage message) {
        json.writeStartObject();
        switch (message) {
            case Hello hello ->
                json.writeStringProperty("type", "hello")
                        .writeNumberProperty("format", hello.format())
                        .writeStringProperty("token", hello.token())
                        .writeStringProperty("cluster", hello.cluster())
                        .writeStringProperty("node", hello.node())
                        .writeNumberProperty("ttl", hello.ttl());
            case Welcome welcome -> {
                json.writeStringProperty("type", "welcome")
                        .writeNumberProperty("uptimeMillis", welcome.uptimeMillis())
                        .writeArrayPropertyStart("members");
                welcome.members().forEach(member -> write(json, member));
                write(json.writeEndArray(), "config", welcome.config());
            }
            case Refused refused ->
                json.writeStringProperty("type", "refused").writeStringProperty("reason", refused.reason());
            case Member member -> {
                json.writeStringProperty("type", "member")
                        .writeStringProperty("node", member.node())
                        .writeNumberProperty("lease", member.lease());
                write(json, "keys", member.keys());
            }
            case Config config -> write(json.writeStringProperty("type", "config"), "items", config.items());
            case Ping ping -> json.writeStringProperty("type", "ping");
        }
        json.writeEndObject();
    }

    private static void write(JsonGenerator json, String name, Map<String, String> texts) {
        json.writeObjectPropertyStart(name);
        texts.forEach(json::writeStringProperty);
        json.writeEndObject();
    }

    static RegistryMessage read(String line) {
        try (JsonParser json = JSON.createParser(ObjectReadContext.empty(), line)) {
            Object value = value(json, json.nextToken());
            if (json.nextToken() != null) {
                throw malformed();
            }
            return message(as(Map.class, value));
        } catch (JacksonException e) {
            throw malformed(); // Jackson's message could quote the secret token
        }
    }

    /**
     * Returns a map, a list, a string or a long. For any other JSON value, which only an unknown field may hold, it
     * returns the {@link JsonToken}.
     */
    private static Object value(JsonParser json, @Nullable JsonToken first) {
        return switch (as(JsonToken.class, first)) {
            case START_OBJECT -> {
                Map<String, Object> fields = new LinkedHashMap<>();
                for (String name = json.nextName(); name != null; name = json.nextName()) {
                    fields.put(name, value(json, json.nextToken()));
                }
                yield fields;
            }
            case START_ARRAY -> {
                List<Object> items = new ArrayList<>();
                for (JsonToken next = json.nextToken(); next != JsonToken.END_ARRAY; next = json.nextToken()) {
                    items.add(value(json, next));
                }
                yield items;
            }
            case VALUE_STRING -> json.getString();
            case VALUE_NUMBER_INT -> json.getLongValue();
            default -> json.currentToken();
        };
    }

    private static RegistryMessage message(Map<?, ?> fields) {
        return switch (text(fields, "type")) {
            case "hello" ->
                new Hello(
                        Math.clamp(number(fields, "format"), 0, Integer.MAX_VALUE),
                        text(fields, "token"),
                        text(fields, "cluster"),
                        text(fields, "node"),
                        number(fields, "ttl"));
            case "welcome" -> {
                List<?> members = as(List.class, fields.get("members"));
                yield new Welcome(
                        number(fields, "uptimeMillis"),
                        members.stream()
                                .map(each -> member(as(Map.class, each)))
                                .toList(),
                        texts(fields, "config"));
            }
            case "refused" -> new Refused(text(fields, "reason"));
            case "member" -> member(fields);
            case "config" -> new Config(texts(fields, "items"));
            case "ping" -> new Ping();
            default -> throw malformed();
        };
    }

    private static Member member(Map<?, ?> fields) {
        return new Member(text(fields, "node"), number(fields, "lease"), texts(fields, "keys"));
    }

    private static String text(Map<?, ?> fields, String name) {
        return as(String.class, fields.get(name));
    }

    private static long number(Map<?, ?> fields, String name) {
        return as(Long.class, fields.get(name));
    }

    private static Map<String, String> texts(Map<?, ?> fields, String name) {
        Map<?, ?> found = as(Map.class, fields.get(name));
        Map<String, String> texts = new LinkedHashMap<>();
        found.forEach((key, value) -> texts.put(as(String.class, key), as(String.class, value)));
        return texts;
    }

    private static <T> T as(Class<T> type, @Nullable Object value) {
        if (value == null || !type.isInstance(value)) {
            throw malformed();
        }
        return type.cast(value);
    }

    private static IllegalArgumentException malformed() {
        return new IllegalArgumentException("that is no message of a registry");
    }
}

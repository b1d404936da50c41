package io.actorboot.durable.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.module.SimpleModule;

/** Hashes a request, so that equal requests get the same hash on every node. Safe on any thread. */
public final class Fingerprints {

    private final ObjectWriter writer;

    public Fingerprints(StoredJson json) {
        SimpleModule containers = new SimpleModule("canonical-containers")
                .addSerializer(Collection.class, new Elements<>())
                .addSerializer(Map.class, new Elements<>());
        this.writer = json.mapper
                .rebuild()
                .addModule(containers)
                .enable(MapperFeature.SORT_PROPERTIES_ALPHABETICALLY)
                .build()
                .writer();
    }

    /** Throws {@link IllegalArgumentException} if a part cannot be written as JSON. */
    public String of(List<@Nullable Object> parts) {
        try {
            return hash(writer.writeValueAsBytes(parts));
        } catch (JacksonException e) {
            throw new IllegalArgumentException(
                    "The arguments of a call with an idempotency key must be plain data: " + StoredJson.describe(e)
                            + ".",
                    e);
        }
    }

    /** Returns the SHA-256 as 64 hex digits. */
    public static String hash(byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Writes the elements of a set or a map in the order of their JSON. Each element has the name of its class, because
     * two records may have the same components.
     */
    private final class Elements<T> extends ValueSerializer<T> {

        @Override
        public void serialize(T value, JsonGenerator out, SerializationContext context) {
            Stream<?> elements = value instanceof Map<?, ?> map
                    ? map.entrySet().stream().map(entry -> Arrays.asList(entry.getKey(), entry.getValue()))
                    : ((Collection<?>) value).stream();
            Stream<String> written = elements.map(element -> (element == null
                                    || Types.isOfTheJdk(element.getClass())
                                    || element instanceof Collection
                                    || element instanceof Map
                            ? ""
                            : element.getClass().getSimpleName())
                    + new String(
                            writer.writeValueAsBytes(
                                    element instanceof Optional<?> optional
                                            ? optional.stream().toList()
                                            : element),
                            UTF_8));
            out.writeStartArray();
            (value instanceof Set || value instanceof Map ? written.sorted() : written).forEach(out::writeRawValue);
            out.writeEndArray();
        }
    }
}

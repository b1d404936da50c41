package io.actorboot.durable.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.Type;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;

/** Writes and reads the values of one declared type, such as a message, an argument or a reply. Safe on any thread. */
public final class ValueCodec {

    private final ObjectWriter writer;
    private final ObjectReader reader;
    private final TypeCheck check;

    /** Throws {@link IllegalArgumentException} if no value of the type could be read back. */
    public ValueCodec(StoredJson json, Type type) {
        JavaType resolved = json.mapper.constructType(type == void.class ? Void.class : type);
        this.writer = resolved.isJavaLangObject() ? json.mapper.writer() : json.mapper.writerFor(resolved);
        this.reader = json.mapper.readerFor(resolved).without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
        this.check = new TypeCheck(json);
        if (!resolved.hasRawClass(Void.class)) {
            check.add(resolved);
        }
    }

    /**
     * Throws {@link IllegalArgumentException} if the value would not read back equal. The subject begins its message.
     */
    public byte[] write(@Nullable Object value, Supplier<String> subject) {
        String problem;
        try {
            byte[] bytes = writer.writeValueAsBytes(value);
            String difference = check.mustTryValue() ? Difference.between(value, read(new String(bytes, UTF_8))) : null;
            if (difference == null) {
                return bytes;
            }
            problem = "its value" + difference + ". Declare the exact types, or use a sealed interface";
        } catch (JacksonException e) {
            problem = StoredJson.describe(e);
        }
        throw new IllegalArgumentException(subject.get() + " cannot be stored: " + problem + ".");
    }

    public @Nullable Object read(String json) {
        return reader.readValue(json);
    }

    /** Reads the value at which the parser stands. */
    @Nullable
    Object read(JsonParser parser) {
        return reader.readValue(parser);
    }
}

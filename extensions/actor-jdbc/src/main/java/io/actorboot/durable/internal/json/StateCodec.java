package io.actorboot.durable.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.actorboot.durable.Durable;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ReflectionUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes the {@link Durable} fields of a component's bean as one JSON object, and reads them back. Safe on any thread.
 *
 * <p>JSON is always read into a scratch instance of the class, which is made without its constructor. So a row that
 * cannot be read leaves the bean as it was.
 */
public final class StateCodec {

    private static final SpringObjenesis OBJENESIS = new SpringObjenesis();

    private final Class<?> type;
    private final JsonMapper mapper;
    private final List<Field> fields;
    private final Set<String> storedNames = new HashSet<>();
    private final Map<Field, Class<?>> initialComparators = new ConcurrentHashMap<>();
    private final Migrations migrations;
    private final TypeCheck check;
    private final ObjectWriter writer;
    private final ObjectReader reader;

    /** Throws {@link ActorSetupException} for a mistake in the class. */
    public StateCodec(StoredJson json, Class<?> type) {
        this.type = type;
        this.mapper = json.mapper;
        this.fields = durableFields(type);
        this.migrations = new Migrations(type);
        this.check = new TypeCheck(json);
        Set<String> javaNames = new HashSet<>();
        for (Field field : fields) {
            checkField(field);
            if (!storedNames.add(storedName(field)) || !javaNames.add(field.getName())) {
                throw new ActorSetupException(
                        describe(field) + " has the name of another @Durable field.", "Rename one of them.");
            }
            JsonAlias earlierNames = field.getAnnotation(JsonAlias.class);
            storedNames.addAll(earlierNames == null ? List.of() : List.of(earlierNames.value()));
            ReflectionUtils.makeAccessible(field);
        }
        this.writer = mapper.writerFor(type);
        this.reader = mapper.readerFor(type);
        try {
            readInto(OBJENESIS.newInstance(type), "{}");
        } catch (JacksonException e) {
            throw new ActorSetupException(
                    "The @Durable fields of " + type.getName() + " cannot be read from JSON: " + e.getOriginalMessage()
                            + ".",
                    "Correct their types or their Jackson annotations.",
                    e);
        }
    }

    public static List<Field> durableFields(Class<?> type) {
        List<Field> found = new ArrayList<>();
        ReflectionUtils.doWithFields(type, found::add, field -> field.isAnnotationPresent(Durable.class));
        return found;
    }

    static String storedName(Field field) {
        String given = field.getAnnotation(Durable.class).value();
        return given.isEmpty() ? field.getName() : given;
    }

    private static String describe(Field field) {
        return "The @Durable field " + field.getDeclaringClass().getName() + "." + field.getName();
    }

    private void checkField(Field field) {
        if (Modifier.isStatic(field.getModifiers())) {
            throw new ActorSetupException(
                    describe(field) + " is static, so all processes would share it.", "Remove 'static'.");
        }
        if (!Types.isStored(field)) {
            throw new ActorSetupException(
                    describe(field) + " is transient or ignored, so it would not be stored.",
                    "Remove 'transient' or @JsonIgnore.");
        }
        JsonTypeInfo typeInfo = (field.isAnnotationPresent(JsonTypeInfo.class) ? field : field.getType())
                .getAnnotation(JsonTypeInfo.class);
        if (field.isAnnotationPresent(JsonUnwrapped.class)
                || field.isAnnotationPresent(JsonAnyGetter.class)
                || (typeInfo != null && typeInfo.include() == JsonTypeInfo.As.EXTERNAL_PROPERTY)) {
            throw new ActorSetupException(
                    describe(field) + " would add properties beside its own to the stored state.",
                    "Remove @JsonUnwrapped, @JsonAnyGetter or EXTERNAL_PROPERTY.");
        }
        if (Modifier.isFinal(field.getModifiers())
                && !Collection.class.isAssignableFrom(field.getType())
                && !Map.class.isAssignableFrom(field.getType())) {
            throw new ActorSetupException(
                    describe(field) + " is final, so it cannot be loaded.",
                    "Remove 'final'. Only a collection or a map may be final.");
        }
        try {
            check.add(field, mapper.constructType(type));
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    describe(field) + " cannot be stored, because " + e.getMessage() + ".",
                    "Change the type, or give Jackson a deserializer for it.",
                    e);
        }
    }

    /**
     * Is called with a new bean. A field that is loaded or restored gets the comparator of its present value. So this
     * returns the code that gives the fields their initial comparators again, and that must run before a restore.
     */
    public Runnable noteInitialValues(Object bean) {
        Runnable resetOrder = () -> {};
        for (Field field : fields) {
            Object initial = field.getType().isPrimitive() ? null : ReflectionUtils.getField(field, bean);
            Comparator<?> order = LostComparators.comparatorOf(initial);
            if (order != null && !Modifier.isFinal(field.getModifiers())) {
                Runnable earlier = resetOrder;
                resetOrder = () -> {
                    earlier.run();
                    ReflectionUtils.setField(field, bean, initial);
                };
            }
            if (order != null) {
                initialComparators.putIfAbsent(field, order.getClass());
            }
        }
        return resetOrder;
    }

    public int version() {
        return migrations.currentVersion();
    }

    /** Writes the fields. Throws {@link IllegalArgumentException} if that is not possible. */
    public byte[] write(Object bean) {
        try {
            return writer.writeValueAsBytes(bean);
        } catch (JacksonException e) {
            throw notStorable(StoredJson.describe(e), e);
        }
    }

    /** Throws {@link IllegalArgumentException} if the JSON of the bean would not read back equal to its fields. */
    public void verify(Object bean, byte[] written) {
        if (!check.mustTryValue()) {
            return;
        }
        Object scratch = OBJENESIS.newInstance(type);
        try {
            readInto(scratch, new String(written, UTF_8));
        } catch (JacksonException e) {
            throw notStorable("it could not be read back: " + StoredJson.describe(e), e);
        }
        for (Field field : fields) {
            Object value = ReflectionUtils.getField(field, bean);
            Object read = ReflectionUtils.getField(field, scratch);
            String difference = Difference.between(value, read);
            if (difference != null) {
                throw notStorable(
                        field.getName() + difference + ". Declare the exact types, or use a sealed interface", null);
            }
            if (check.hasSortedType() && losesComparator(field, value, read)) {
                throw notStorable(
                        field.getName()
                                + " holds a sorted collection that would be read back without its"
                                + " comparator or with another."
                                + " Make the collection the initial value of a @Durable field of its own, or put it in"
                                + " a record whose constructor applies the comparator",
                        null);
            }
        }
    }

    private boolean losesComparator(Field field, @Nullable Object value, @Nullable Object read) {
        Class<?> initial = initialComparators.get(field);
        if (initial == null) {
            return new LostComparators().isLostAt(value, read);
        }
        boolean hasOtherOrder = value != null
                && LostComparators.isSorted(field.getType())
                && !initial.isInstance(LostComparators.comparatorOf(value));
        return hasOtherOrder || new LostComparators().isLostInside(value, read);
    }

    private IllegalArgumentException notStorable(String why, @Nullable Throwable cause) {
        return new IllegalArgumentException(
                "The state of " + type.getName() + " cannot be stored: " + why + ".", cause);
    }

    /** Gives the fields the values that {@link #write} has written. */
    public void restore(Object bean, byte[] written) {
        Object scratch = OBJENESIS.newInstance(type);
        readInto(scratch, new String(written, UTF_8));
        assign(bean, scratch);
    }

    /**
     * Reads a row without changing the bean. A field that the row lacks keeps its value. Throws {@link
     * IllegalArgumentException} with the reason if the row cannot be read.
     */
    public Loaded read(Object bean, int version, String row) {
        if (version < 1 || version > version()) {
            throw new IllegalArgumentException("it has version " + version
                    + ", but this node knows only the versions up to " + version() + ". Upgrade this node");
        }
        try {
            String current = version == version() ? row : migrate(row, version);
            String unknown = unknownFields(current);
            Object scratch = OBJENESIS.newInstance(type);
            fields.forEach(field -> ReflectionUtils.setField(field, scratch, ReflectionUtils.getField(field, bean)));
            readInto(scratch, current);
            return new Loaded(() -> assign(bean, scratch), unknown);
        } catch (JacksonException e) {
            throw new IllegalArgumentException(StoredJson.describe(e), e);
        }
    }

    private String migrate(String row, int version) {
        if (!(mapper.readTree(row) instanceof ObjectNode stored)) {
            throw new IllegalArgumentException("it is not a JSON object");
        }
        return new String(mapper.writeValueAsBytes(migrations.migrate(stored, version)), UTF_8);
    }

    /** Returns the members of the JSON object that belong to no field, as they were written and each after a comma. */
    private String unknownFields(String row) {
        StringBuilder unknown = new StringBuilder();
        try (JsonParser parser = mapper.createParser(row.toCharArray())) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new IllegalArgumentException("it is not a JSON object");
            }
            for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                parser.nextToken();
                int start = (int) parser.currentTokenLocation().getCharOffset();
                parser.skipChildren();
                if (!storedNames.contains(name)) {
                    parser.finishToken();
                    unknown.append(',')
                            .append(mapper.writeValueAsString(name))
                            .append(':')
                            .append(row, start, (int) parser.currentLocation().getCharOffset());
                }
            }
        }
        return unknown.isEmpty() ? "" : unknown.toString();
    }

    /** Returns the text of a row, from what {@link #write} has written and the unknown fields of the row before it. */
    public static String toRow(byte[] written, String unknownFields) {
        return unknownFields.isEmpty()
                ? new String(written, UTF_8)
                : new String(written, 0, written.length - 1, UTF_8) + unknownFields + "}";
    }

    private void readInto(Object scratch, String json) {
        reader.withValueToUpdate(scratch).readValue(json);
    }

    private void assign(Object bean, Object scratch) {
        for (Field field : fields) {
            Object present = ReflectionUtils.getField(field, bean);
            Object loaded = ReflectionUtils.getField(field, scratch);
            if (Modifier.isFinal(field.getModifiers())) {
                Containers.refill(present, loaded);
            } else {
                ReflectionUtils.setField(field, bean, Containers.likePresent(present, loaded));
            }
        }
    }

    /**
     * A row that has been read.
     *
     * @param assign gives the bean's fields the row's values
     * @param unknownFields the stored fields that the class lacks, for {@link #toRow}
     */
    public record Loaded(Runnable assign, String unknownFields) {}
}

package io.actorboot.durable.internal.json;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import java.lang.reflect.Proxy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.core.util.JsonRecyclerPools;
import tools.jackson.databind.DatabindContext;
import tools.jackson.databind.DatabindException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.cfg.MapperBuilder;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.PolymorphicTypeValidator;
import tools.jackson.databind.module.SimpleModule;

/**
 * The module's own Jackson mapper. It reads and writes fields and not getters, so that a derived property is never
 * stored. Each setting here is part of the stored format.
 */
public final class StoredJson {

    private static final int MAX_DEPTH = 200;

    public final JsonMapper mapper;

    /** Whether a module of the application may change how any type is written or read. */
    final boolean isCustomized;

    private final int maxBytes;

    public StoredJson(List<JacksonModule> modules, int maxBytes) {
        this.maxBytes = maxBytes;
        List<JacksonModule> found = MapperBuilder.findModules();
        this.isCustomized = Stream.concat(found.stream(), modules.stream()).anyMatch(StoredJson::hasEffect);
        // Whatever could be written must be readable, even after max-size has been lowered.
        JsonFactory factory = JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNameLength(Integer.MAX_VALUE)
                        .maxNumberLength(Integer.MAX_VALUE)
                        .maxNestingDepth(2 * MAX_DEPTH)
                        .build())
                .streamWriteConstraints(StreamWriteConstraints.builder()
                        .maxNestingDepth(MAX_DEPTH)
                        .build())
                .recyclerPool(JsonRecyclerPools.newBoundedPool(32))
                .disable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
                .disable(TokenStreamFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
                .build();
        this.mapper = JsonMapper.builder(factory)
                .annotationIntrospector(new StoredAnnotations())
                .changeDefaultVisibility(visible -> visible.withFieldVisibility(Visibility.ANY)
                        .withGetterVisibility(Visibility.NONE)
                        .withIsGetterVisibility(Visibility.NONE)
                        .withSetterVisibility(Visibility.NONE)
                        .withCreatorVisibility(Visibility.ANY))
                .polymorphicTypeValidator(new NoClassNames())
                .enable(
                        MapperFeature.ALLOW_FINAL_FIELDS_AS_MUTATORS,
                        MapperFeature.INFER_RECORD_GETTERS_FROM_COMPONENTS_ONLY)
                .disable(MapperFeature.SORT_PROPERTIES_ALPHABETICALLY)
                .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES, DeserializationFeature.ACCEPT_FLOAT_AS_INT)
                .disable(EnumFeature.READ_ENUMS_USING_TO_STRING, EnumFeature.WRITE_ENUMS_USING_TO_STRING)
                .enable(DateTimeFeature.WRITE_DATES_WITH_ZONE_ID)
                .disable(
                        DateTimeFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE,
                        DateTimeFeature.WRITE_DATES_WITH_CONTEXT_TIME_ZONE,
                        DateTimeFeature.NORMALIZE_DESERIALIZED_ZONE_ID)
                .enable(JsonNodeFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                .addModule(new SimpleModule("actor-jdbc")
                        .addAbstractTypeMapping(Set.class, LinkedHashSet.class)
                        .addKeySerializer(String.class, new ReadableKeys()))
                .addModules(found)
                .addModules(modules)
                .build();
    }

    /** Spring Boot has modules that are empty in most applications. An empty module does not use its context. */
    private static boolean hasEffect(JacksonModule module) {
        Class<JacksonModule.SetupContext> context = JacksonModule.SetupContext.class;
        try {
            module.setupModule(context.cast(Proxy.newProxyInstance(
                    context.getClassLoader(), new Class<?>[] {context}, (proxy, method, arguments) -> {
                        throw new UnsupportedOperationException();
                    })));
            return false;
        } catch (UnsupportedOperationException usesItsContext) {
            return true;
        }
    }

    /** Throws if the JSON of the subject, such as "The state of 'order'", is too large to store. */
    public void checkSize(long bytes, Supplier<String> subject) {
        if (bytes > maxBytes) {
            throw new IllegalArgumentException(subject.get() + " takes " + bytes + " bytes as JSON, but the limit is "
                    + maxBytes + ". Make it smaller, or raise actor.jdbc.max-size.");
        }
    }

    /** Describes a failure of Jackson by its cause and the path of the property. */
    static String describe(JacksonException failure) {
        String path = failure.getPath().stream()
                .map(step ->
                        step.getPropertyName() != null ? "." + step.getPropertyName() : "[" + step.getIndex() + "]")
                .limit(12)
                .collect(Collectors.joining());
        return failure.getOriginalMessage() + (path.isEmpty() ? "" : " (at " + path.replaceFirst("^\\.", "") + ")");
    }

    /** Refuses {@code @JsonTypeInfo(use = CLASS)}, with which a row could make the JVM load any class. */
    private static final class NoClassNames extends PolymorphicTypeValidator.Base {

        @Override
        public Validity validateBaseType(DatabindContext context, JavaType base) {
            return context.reportBadDefinition(
                    base, "a row must not name a class. Use @JsonTypeInfo(use = NAME), or a sealed type");
        }
    }

    /** Jackson writes half a surrogate pair in a map's key, but refuses to read it. */
    private static final class ReadableKeys extends ValueSerializer<String> {

        @Override
        public void serialize(String key, JsonGenerator out, SerializationContext context) {
            for (int i = 0; i < key.length(); i += Character.charCount(key.codePointAt(i))) {
                if (Character.getType(key.codePointAt(i)) == Character.SURROGATE) {
                    throw DatabindException.from(out, "a key of a map contains half a surrogate pair");
                }
            }
            out.writeName(key);
        }
    }
}

package io.actorboot.durable.internal.json;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.actorboot.durable.Durable;
import java.lang.reflect.Field;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.PropertyName;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.JacksonAnnotationIntrospector;
import tools.jackson.databind.introspect.VisibilityChecker;
import tools.jackson.databind.jsontype.NamedType;

/**
 * Adds two rules to Jackson's annotations. The properties of a durable component are its {@link Durable} fields. A
 * value of a sealed type carries the simple name of its class as {@code @type}.
 */
final class StoredAnnotations extends JacksonAnnotationIntrospector {

    private static final JsonTypeInfo.Value BY_SIMPLE_NAME = JsonTypeInfo.Value.construct(
            JsonTypeInfo.Id.SIMPLE_NAME, JsonTypeInfo.As.PROPERTY, "@type", null, false, false);

    private static boolean isComponent(Annotated annotated) {
        return annotated instanceof AnnotatedClass
                && !StateCodec.durableFields(annotated.getRawType()).isEmpty();
    }

    private static @Nullable PropertyName storedName(Annotated member) {
        return member.getAnnotated() instanceof Field field && field.isAnnotationPresent(Durable.class)
                ? PropertyName.construct(StateCodec.storedName(field))
                : null;
    }

    @Override
    public @Nullable PropertyName findNameForSerialization(MapperConfig<?> config, Annotated member) {
        PropertyName name = storedName(member);
        return name != null ? name : super.findNameForSerialization(config, member);
    }

    @Override
    public @Nullable PropertyName findNameForDeserialization(MapperConfig<?> config, Annotated member) {
        PropertyName name = storedName(member);
        return name != null ? name : super.findNameForDeserialization(config, member);
    }

    /** A field that was left out would get its initial value when it is loaded. */
    @Override
    public JsonInclude.Value findPropertyInclusion(MapperConfig<?> config, Annotated member) {
        JsonInclude.Value declared = super.findPropertyInclusion(config, member);
        return storedName(member) == null ? declared : declared.withValueInclusion(JsonInclude.Include.ALWAYS);
    }

    @Override
    public VisibilityChecker findAutoDetectVisibility(
            MapperConfig<?> config, AnnotatedClass type, VisibilityChecker defaults) {
        return isComponent(type)
                ? defaults.with(Visibility.NONE)
                : super.findAutoDetectVisibility(config, type, defaults);
    }

    /** A component's constructor takes beans, and not its state. */
    @Override
    public JsonCreator.@Nullable Mode findCreatorAnnotation(MapperConfig<?> config, Annotated member) {
        return member instanceof AnnotatedMember creator
                        && !StateCodec.durableFields(creator.getDeclaringClass())
                                .isEmpty()
                ? JsonCreator.Mode.DISABLED
                : super.findCreatorAnnotation(config, member);
    }

    @Override
    public JsonIgnoreProperties.Value findPropertyIgnoralByName(MapperConfig<?> config, Annotated annotated) {
        return isComponent(annotated)
                ? JsonIgnoreProperties.Value.forIgnoreUnknown(true)
                : super.findPropertyIgnoralByName(config, annotated);
    }

    @Override
    public JsonTypeInfo.@Nullable Value findPolymorphicTypeInfo(MapperConfig<?> config, Annotated annotated) {
        JsonTypeInfo.Value declared = super.findPolymorphicTypeInfo(config, annotated);
        Class<?> type = annotated.getRawType();
        boolean needsType = annotated instanceof AnnotatedClass
                && type.isSealed()
                && !type.isEnum()
                && !Types.isOfTheJdk(type)
                && !annotated.hasAnnotation(JsonDeserialize.class);
        return declared == null && needsType ? BY_SIMPLE_NAME : declared;
    }

    @Override
    public @Nullable List<NamedType> findSubtypes(MapperConfig<?> config, Annotated annotated) {
        List<NamedType> declared = super.findSubtypes(config, annotated);
        Class<?> type = annotated.getRawType();
        return declared == null
                        && annotated instanceof AnnotatedClass
                        && type.isSealed()
                        && !type.isEnum()
                        && !Types.isOfTheJdk(type)
                ? Stream.of(type.getPermittedSubclasses()).map(NamedType::new).toList()
                : declared;
    }
}

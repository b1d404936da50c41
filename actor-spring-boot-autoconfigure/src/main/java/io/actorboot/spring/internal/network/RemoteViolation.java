package io.actorboot.spring.internal.network;

import io.actorboot.RemoteMessage;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ElementKind;
import jakarta.validation.Path;
import jakarta.validation.metadata.ConstraintDescriptor;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * A constraint violation from another node. It has the message, the path, and the invalid value if that is a text, a
 * number, a time, a UUID, or a list or set of those. The beans, their classes and the constraint's descriptor stay on
 * the handler's node, and are null here.
 */
@RemoteMessage("actorboot.spring.Violation")
record RemoteViolation(
        String message,
        String template,
        String path,
        List<RemoteViolation.Segment> segments,
        @Nullable Object value) implements ConstraintViolation<Object> {

    private static final Set<Class<?>> PLAIN_TYPES = Set.of(
            String.class,
            BigDecimal.class,
            BigInteger.class,
            UUID.class,
            Instant.class,
            Duration.class,
            LocalDate.class,
            LocalTime.class,
            LocalDateTime.class,
            OffsetDateTime.class,
            ZonedDateTime.class);

    static RemoteViolation of(ConstraintViolation<?> violation) {
        List<Segment> segments = new ArrayList<>();
        violation
                .getPropertyPath()
                .forEach(node -> segments.add(new Segment(
                        node.getName(),
                        node.getKind().name(),
                        node.isInIterable(),
                        node.getIndex(),
                        Objects.toString(node.getKey(), null))));
        Object value = violation.getInvalidValue();
        return new RemoteViolation(
                violation.getMessage(),
                violation.getMessageTemplate(),
                violation.getPropertyPath().toString(),
                segments,
                isPlain(value) || isPlainCollection(value) ? value : null);
    }

    /** A value that cannot be serialized would cost the caller the whole violation. */
    private static boolean isPlain(@Nullable Object value) {
        return value != null
                && (PLAIN_TYPES.contains(value.getClass()) || ClassUtils.isPrimitiveWrapper(value.getClass()));
    }

    private static boolean isPlainCollection(@Nullable Object value) {
        return value instanceof Collection<?> items
                && value.getClass().getPackageName().equals("java.util")
                && (items instanceof List || items instanceof Set)
                && items.stream().allMatch(RemoteViolation::isPlain);
    }

    @Override
    public String getMessage() {
        return message;
    }

    @Override
    public String getMessageTemplate() {
        return template;
    }

    @Override
    public Path getPropertyPath() {
        return new Path() {
            @Override
            public Iterator<Node> iterator() {
                return List.<Node>copyOf(segments).iterator();
            }

            @Override
            public String toString() {
                return path;
            }
        };
    }

    @Override
    public @Nullable Object getInvalidValue() {
        return value;
    }

    @Override
    public @Nullable Object getRootBean() {
        return null;
    }

    @Override
    public @Nullable Class<Object> getRootBeanClass() {
        return null;
    }

    @Override
    public @Nullable Object getLeafBean() {
        return null;
    }

    @Override
    public Object @Nullable [] getExecutableParameters() {
        return null;
    }

    @Override
    public @Nullable Object getExecutableReturnValue() {
        return null;
    }

    @Override
    public @Nullable ConstraintDescriptor<?> getConstraintDescriptor() {
        return null;
    }

    @Override
    public <U> U unwrap(Class<U> type) {
        return type.cast(this);
    }

    /** One node of a violation's path. */
    @RemoteMessage("actorboot.spring.PathNode")
    record Segment(
            @Nullable String getName,
            String kind,
            boolean isInIterable,
            @Nullable Integer getIndex,
            @Nullable String getKey)
            implements Path.Node {

        @Override
        public ElementKind getKind() {
            return ElementKind.valueOf(kind);
        }

        @Override
        public <T extends Path.Node> T as(Class<T> type) {
            return type.cast(this);
        }

        @Override
        public String toString() {
            return Objects.toString(getName, "");
        }
    }
}

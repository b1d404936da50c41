package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.CallRejectedException;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.spi.RejectionMarker;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Serializes any exception. If the receiver has not registered the exception's type, it gets a
 * {@link RemoteFailureException}.
 *
 * <p>The items are, in order: the type name, the message, whether it is a rejection, the top stack frames, the cause,
 * the suppressed exceptions, and whether the type is evolving. If the sender has registered the type, the name and
 * value of each field follow.
 */
final class ExceptionSerializer extends TypeSerializer {

    private static final int MAX_STACK_FRAMES = 32;
    private static final int MAX_CAUSE_DEPTH = 8;
    private static final int MAX_SUPPRESSED = 2;

    private static final String MARK = "\0";

    private final ExceptionTypes types;
    private final ConcurrentMap<ExceptionType, Constructor<?>> constructors = new ConcurrentHashMap<>();

    ExceptionSerializer(ExceptionTypes types) {
        super("exception");
        this.types = types;
    }

    @Override
    void write(Object value, ValueWriter out) throws Exception {
        Throwable thrown = (Throwable) value;
        ExceptionType registered = types.typeOf(thrown);
        if (thrown instanceof RemoteFailureException remoteFailure) {
            out.write(remoteFailure.className(), String.class);
            out.write(remoteFailure.text().orElse(null), String.class);
        } else {
            out.write(registered != null ? registered.name() : thrown.getClass().getName(), String.class);
            String message = thrown.getMessage();
            out.write(message == null ? null : SafeText.wellFormed(message), String.class);
        }
        out.write(thrown instanceof CallRejectedException, boolean.class);
        out.write(
                Stream.of(thrown.getStackTrace())
                        .limit(MAX_STACK_FRAMES)
                        .flatMap(frame -> Stream.of(
                                frame.getClassName(),
                                frame.getMethodName(),
                                requireNonNullElse(frame.getFileName(), ""),
                                Integer.toString(frame.getLineNumber())))
                        .toArray(String[]::new),
                String[].class);
        boolean includeCause = ++out.exceptionDepth < MAX_CAUSE_DEPTH; // causes may form a cycle
        out.write(includeCause ? thrown.getCause() : null, Throwable.class);
        out.write(
                Stream.concat(
                                Stream.ofNullable(RejectionMarker.of(thrown)),
                                Stream.of(thrown.getSuppressed())
                                        .filter(other -> !(other instanceof RejectionMarker))
                                        .limit(out.exceptionDepth == 1 ? MAX_SUPPRESSED : 0))
                        .toArray(),
                Object[].class);
        out.exceptionDepth--;
        out.write(registered != null && registered.evolving(), boolean.class);
        Map<String, Field> fields = registered == null ? Map.of() : registered.fields();
        for (Map.Entry<String, Field> named : fields.entrySet()) {
            Field field = named.getValue();
            out.write(named.getKey(), String.class);
            // No class is loaded by its name. Spring's exceptions take the name where they take a class or a name.
            Object content = field.get(thrown);
            out.write(
                    content instanceof Class<?> type && field.getType() == Object.class ? type.getName() : content,
                    field.getType());
        }
    }

    @Override
    Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
        String type = (String) requireNonNull(in.next(String.class));
        String message = (String) in.next(String.class);
        boolean isRejection = Boolean.TRUE.equals(in.next(boolean.class));
        String[] frames = (String[]) requireNonNull(in.next(String[].class));
        Throwable cause = (Throwable) in.next(Throwable.class);
        Throwable[] suppressed = (Throwable[]) requireNonNull(in.next(Throwable[].class));
        boolean evolving = Boolean.TRUE.equals(in.next(boolean.class));
        ExceptionType registered = types.named(type);
        Throwable thrown =
                registered == null ? null : readAs(registered, evolving || registered.evolving(), message, cause, in);
        if (registered == null) {
            while (in.advance()) {
                in.skip();
            }
        }
        if (thrown == null) {
            thrown = new RemoteFailureException(type, message, cause);
            // The caller must still be able to catch it as a rejection, and not mistake it for a failure.
            if (isRejection) {
                thrown = new CallRejectedException(requireNonNullElse(message, type)).initCause(thrown);
            }
        }
        thrown.setStackTrace(IntStream.range(0, frames.length / 4)
                .mapToObj(i -> new StackTraceElement(
                        frames[4 * i], frames[4 * i + 1], frames[4 * i + 2], Integer.parseInt(frames[4 * i + 3])))
                .toArray(StackTraceElement[]::new));
        Stream.of(suppressed).forEach(thrown::addSuppressed);
        return thrown;
    }

    /**
     * Returns null if the type has fields but none was sent, which means that the sender has not registered the type.
     */
    private @Nullable Throwable readAs(
            ExceptionType registered,
            boolean evolving,
            @Nullable String message,
            @Nullable Throwable cause,
            ValueReader in)
            throws Exception {
        Map<Field, @Nullable Object> values = new LinkedHashMap<>();
        Map<String, Field> unset = new LinkedHashMap<>(registered.fields());
        boolean anyFieldRead = false;
        while (in.advance()) {
            anyFieldRead = true;
            String fieldName = String.valueOf(in.current(String.class));
            Field field = unset.remove(fieldName);
            if (field != null) {
                values.put(field, in.next(field.getType()));
            } else if (evolving) {
                in.skip();
            } else {
                throw FieldSerializer.fieldOnlyAt("sender", registered.name(), fieldName);
            }
        }
        if (unset.isEmpty() || evolving) {
            String bare = message == null ? null : withoutAdditions(message, make(registered, MARK, cause, values));
            return make(registered, bare, cause, values);
        }
        if (anyFieldRead) {
            throw FieldSerializer.fieldOnlyAt(
                    "receiver", registered.name(), unset.keySet().iterator().next());
        }
        return null;
    }

    private Throwable make(
            ExceptionType type,
            @Nullable String message,
            @Nullable Throwable cause,
            Map<Field, @Nullable Object> values)
            throws ReflectiveOperationException {
        Throwable made = (Throwable) constructors
                .computeIfAbsent(type, ExceptionType::serializationConstructor)
                .newInstance(message, cause);
        for (Map.Entry<Field, @Nullable Object> value : values.entrySet()) {
            value.getKey().set(made, value.getValue());
        }
        return made;
    }

    /**
     * A class may add to its message in {@code getMessage}, and would then do so twice. A copy whose message is the
     * mark shows what it adds.
     */
    private static String withoutAdditions(String shown, Throwable marked) {
        String pattern;
        try {
            pattern = String.valueOf(marked.getMessage());
        } catch (RuntimeException needsTransientField) {
            return shown;
        }
        int before = pattern.indexOf(MARK);
        int after = pattern.length() - before - 1;
        boolean fits = before >= 0
                && before + after <= shown.length()
                && shown.startsWith(pattern.substring(0, before))
                && shown.endsWith(pattern.substring(before + 1));
        return fits ? shown.substring(before, shown.length() - after) : shown;
    }
}

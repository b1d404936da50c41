package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.CallRejectedException;
import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.remote.RemoteFailureException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Any exception. Its items are its name, its message, whether it is a rejection, the top of its stack, its cause, those
 * that it has suppressed, whether it is evolving, and then the name and value of each field if the sender has
 * registered it.
 */
final class ExceptionShape extends Shape {

    private static final int FRAMES = 32;
    private static final int DEPTH = 8;
    private static final int SUPPRESSED = 2;

    private final Types types;
    private final ConcurrentMap<ExceptionType, Constructor<?>> constructors = new ConcurrentHashMap<>();

    ExceptionShape(Types types) {
        super("exception");
        this.types = types;
    }

    @Override
    void write(Object value, ValueWriter out) throws Exception {
        Throwable thrown = (Throwable) value;
        ExceptionType known = types.exceptionOf(thrown.getClass());
        if (thrown instanceof RemoteFailureException standIn) {
            out.write(standIn.className(), String.class);
            out.write(standIn.text().orElse(null), String.class);
        } else {
            out.write(known != null ? known.name() : thrown.getClass().getName(), String.class);
            out.write(thrown.getMessage() == null ? null : Texts.wellFormed(thrown.getMessage()), String.class);
        }
        out.write(thrown instanceof CallRejectedException, boolean.class);
        out.write(
                Stream.of(thrown.getStackTrace())
                        .limit(FRAMES)
                        .flatMap(frame -> Stream.of(
                                frame.getClassName(),
                                frame.getMethodName(),
                                requireNonNullElse(frame.getFileName(), ""),
                                Integer.toString(frame.getLineNumber())))
                        .toArray(String[]::new),
                String[].class);
        boolean goesOn = ++out.exceptionDepth < DEPTH; // causes may form a ring
        out.write(goesOn ? thrown.getCause() : null, Throwable.class);
        out.write(
                Stream.of(thrown.getSuppressed())
                        .limit(out.exceptionDepth == 1 ? SUPPRESSED : 0)
                        .toArray(),
                Object[].class);
        out.exceptionDepth--;
        out.write(known != null && known.evolving(), boolean.class);
        for (Field field : known == null ? List.<Field>of() : known.fields()) {
            out.write(field.getName(), String.class);
            out.write(field.get(thrown), field.getType());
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
        ExceptionType known = types.exceptionNamed(type);
        Throwable thrown = known == null ? null : readAs(known, evolving || known.evolving(), message, cause, in);
        if (known == null) {
            while (in.advance()) {
                in.skip();
            }
        }
        if (thrown == null) {
            thrown = new RemoteFailureException(type, message, cause);
            if (isRejection) { // so that it is still caught as an answer, and not taken for a failure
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

    /** Returns null if the type has fields and none came, which means that the sender has not registered it. */
    private @Nullable Throwable readAs(
            ExceptionType known, boolean evolving, @Nullable String message, @Nullable Throwable cause, ValueReader in)
            throws Exception {
        Throwable thrown = (Throwable) constructors
                .computeIfAbsent(known, ExceptionType::bareConstructor)
                .newInstance(message, cause);
        Map<String, Field> unset = new LinkedHashMap<>();
        known.fields().forEach(field -> unset.put(field.getName(), field));
        boolean anyCame = false;
        while (in.advance()) {
            anyCame = true;
            String sent = String.valueOf(in.current(String.class));
            Field field = unset.remove(sent);
            if (field != null) {
                field.set(thrown, in.next(field.getType()));
            } else if (evolving) {
                in.skip();
            } else {
                throw FieldShape.onlyAt("sender", known.name(), sent);
            }
        }
        if (unset.isEmpty() || evolving) {
            return thrown;
        }
        if (anyCame) {
            throw FieldShape.onlyAt(
                    "receiver", known.name(), unset.keySet().iterator().next());
        }
        return null;
    }
}

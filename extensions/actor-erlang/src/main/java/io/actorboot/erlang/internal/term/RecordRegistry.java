package io.actorboot.erlang.internal.term;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Request;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.ErlangRecord;
import io.actorboot.erlang.Opaque;
import io.actorboot.erlang.Tuple;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.math.BigInteger;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@link ErlangRecord} classes that one node has registered. Thread-safe. */
public final class RecordRegistry {

    private static final Set<Class<?>> PLAIN = Set.of(
            Object.class,
            Boolean.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            BigInteger.class,
            Float.class,
            Double.class,
            String.class,
            byte[].class,
            ActorRef.class,
            Atom.class,
            Tuple.class,
            Opaque.class);

    private static final Set<Class<?>> CONTAINERS =
            Set.of(Optional.class, List.class, Set.class, Collection.class, Map.class);

    private final ConcurrentMap<TagAndSize, RecordMapper> byTagAndSize = new ConcurrentHashMap<>();
    private final ConcurrentMap<Class<?>, Type> replyTypes = new ConcurrentHashMap<>();

    /** Returns whether the type has the annotation, or is a sealed type with a subtype that has the annotation. */
    public static boolean isAnnotated(Class<?> type) {
        return type.isAnnotationPresent(ErlangRecord.class)
                || (type.isSealed() && Stream.of(type.getPermittedSubclasses()).anyMatch(RecordRegistry::isAnnotated));
    }

    /**
     * Registers a record, the records that it contains, and its reply type. If one of them is invalid, none is
     * registered. A type without the annotation is ignored.
     */
    public synchronized void register(Class<?> type) {
        Map<TagAndSize, RecordMapper> found = new HashMap<>();
        collect(type, found);
        found.values().forEach(mapper -> replyTypes.put(mapper.type, declaredReply(mapper.type)));
        byTagAndSize.putAll(found);
    }

    private void collect(Class<?> type, Map<TagAndSize, RecordMapper> found) {
        if (type.isSealed()) {
            Stream.of(type.getPermittedSubclasses()).forEach(subtype -> collect(subtype, found));
        }
        if (!type.isAnnotationPresent(ErlangRecord.class)) {
            return;
        }
        RecordMapper mapper = RecordMapper.of(type);
        TagAndSize key = new TagAndSize(requireNonNull(mapper.tag).name(), mapper.fields.size() + 1);
        RecordMapper existing = found.getOrDefault(key, byTagAndSize.get(key));
        if (existing == null) {
            found.put(key, mapper);
            mapper.fields.forEach(field -> check(field.type(), type.getName() + "." + field.name(), found));
            if (declaredReply(type) != Void.class) {
                check(declaredReply(type), "the reply to " + type.getName(), found);
            }
        } else if (existing.type != type) {
            throw new IllegalArgumentException(
                    type.getName() + " and " + existing.type.getName() + " are both a tuple of " + key.size()
                            + " led by " + mapper.tag + " in Erlang. Give one of them another atom.");
        }
    }

    private void check(Type type, String where, Map<TagAndSize, RecordMapper> found) {
        Class<?> rawType = TermConversions.classOf(type);
        if (CONTAINERS.contains(rawType)) {
            for (int i = 0; i < rawType.getTypeParameters().length; i++) {
                check(TermConversions.typeArgument(type, i), where, found);
            }
        } else if (isAnnotated(rawType)) {
            collect(rawType, found);
        } else if (!PLAIN.contains(rawType) && !rawType.isEnum()) {
            throw new IllegalArgumentException(where + " is of the type " + rawType.getSimpleName()
                    + ", which has no Erlang term. "
                    + (rawType.isRecord() ? "Mark it with @ErlangRecord." : "Use a number, text or a marked record."));
        }
    }

    private static Type declaredReply(Class<?> type) {
        for (Type parent : type.getGenericInterfaces()) {
            Class<?> rawType = TermConversions.classOf(parent);
            if (Request.class.isAssignableFrom(rawType)) {
                Type reply =
                        rawType == Request.class ? TermConversions.typeArgument(parent, 0) : declaredReply(rawType);
                return reply instanceof TypeVariable ? Object.class : reply;
            }
        }
        return Object.class;
    }

    boolean isRegistered(Class<?> type) {
        return replyTypes.containsKey(type);
    }

    /** Converts a reply to the type that its request declares. A {@code Request<Void>} accepts only {@code ok}. */
    public @Nullable Object asReplyTo(Class<?> request, Object reply) {
        Type wanted = replyTypes.getOrDefault(request, Object.class);
        try {
            return wanted == Void.class && reply.equals(new Atom("ok")) ? null : TermConversions.convert(wanted, reply);
        } catch (IllegalArgumentException e) {
            throw new BadTermException(String.valueOf(e.getMessage()));
        }
    }

    /** Returns the registered record that has this tag and size, or else a plain tuple. */
    Object recordOrTuple(List<Object> elements) {
        RecordMapper mapper = !elements.isEmpty() && elements.getFirst() instanceof Atom tag
                ? byTagAndSize.get(new TagAndSize(tag.name(), elements.size()))
                : null;
        try {
            return mapper == null ? new Tuple(elements) : mapper.newRecord(elements.subList(1, elements.size()));
        } catch (IllegalArgumentException e) {
            throw new BadTermException(String.valueOf(e.getMessage()));
        }
    }

    private record TagAndSize(String atom, int size) {}
}

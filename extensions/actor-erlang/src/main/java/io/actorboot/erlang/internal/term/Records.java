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

/** The records that one node has registered. Safe on any thread. */
public final class Records {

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

    private final ConcurrentMap<Lead, RecordShape> byLead = new ConcurrentHashMap<>();
    private final ConcurrentMap<Class<?>, Type> replyTypes = new ConcurrentHashMap<>();

    /** Whether it is marked, or is a sealed type with such a subtype. */
    public static boolean isMarked(Class<?> type) {
        return type.isAnnotationPresent(ErlangRecord.class)
                || (type.isSealed() && Stream.of(type.getPermittedSubclasses()).anyMatch(Records::isMarked));
    }

    /**
     * Registers it with the records within it and its reply, or nothing at all. One that is not marked is passed over.
     */
    public synchronized void register(Class<?> type) {
        Map<Lead, RecordShape> found = new HashMap<>();
        gather(type, found);
        found.values().forEach(shape -> replyTypes.put(shape.type, declaredReply(shape.type)));
        byLead.putAll(found);
    }

    private void gather(Class<?> type, Map<Lead, RecordShape> found) {
        if (type.isSealed()) {
            Stream.of(type.getPermittedSubclasses()).forEach(subtype -> gather(subtype, found));
        }
        if (!type.isAnnotationPresent(ErlangRecord.class)) {
            return;
        }
        RecordShape shape = RecordShape.of(type);
        Lead lead = new Lead(requireNonNull(shape.tag).name(), shape.fields.size() + 1);
        RecordShape before = found.getOrDefault(lead, byLead.get(lead));
        if (before == null) {
            found.put(lead, shape);
            shape.fields.forEach(field -> check(field.type(), type.getName() + "." + field.name(), found));
            if (declaredReply(type) != Void.class) {
                check(declaredReply(type), "the reply to " + type.getName(), found);
            }
        } else if (before.type != type) {
            throw new IllegalArgumentException(
                    type.getName() + " and " + before.type.getName() + " are both a tuple of " + lead.size()
                            + " led by " + shape.tag + " in Erlang. Give one of them another atom.");
        }
    }

    private void check(Type type, String where, Map<Lead, RecordShape> found) {
        Class<?> plain = Conversions.classOf(type);
        if (CONTAINERS.contains(plain)) {
            for (int i = 0; i < plain.getTypeParameters().length; i++) {
                check(Conversions.argument(type, i), where, found);
            }
        } else if (isMarked(plain)) {
            gather(plain, found);
        } else if (!PLAIN.contains(plain) && !plain.isEnum()) {
            throw new IllegalArgumentException(where + " is of the type " + plain.getSimpleName()
                    + ", which has no Erlang term. "
                    + (plain.isRecord() ? "Mark it with @ErlangRecord." : "Use a number, text or a marked record."));
        }
    }

    private static Type declaredReply(Class<?> type) {
        for (Type parent : type.getGenericInterfaces()) {
            Class<?> plain = Conversions.classOf(parent);
            if (Request.class.isAssignableFrom(plain)) {
                Type reply = plain == Request.class ? Conversions.argument(parent, 0) : declaredReply(plain);
                return reply instanceof TypeVariable ? Object.class : reply;
            }
        }
        return Object.class;
    }

    boolean has(Class<?> type) {
        return replyTypes.containsKey(type);
    }

    /** Makes a reply what its request declares. A {@code Request<Void>} takes only {@code ok}. */
    public @Nullable Object asReplyTo(Class<?> request, Object reply) {
        Type wanted = replyTypes.getOrDefault(request, Object.class);
        try {
            return wanted == Void.class && reply.equals(new Atom("ok")) ? null : Conversions.to(wanted, reply);
        } catch (IllegalArgumentException e) {
            throw new BadTerm(String.valueOf(e.getMessage()));
        }
    }

    /** The record that these elements stand for, or else their tuple. */
    Object lift(List<Object> elements) {
        RecordShape shape = !elements.isEmpty() && elements.getFirst() instanceof Atom lead
                ? byLead.get(new Lead(lead.name(), elements.size()))
                : null;
        try {
            return shape == null ? new Tuple(elements) : shape.make(elements.subList(1, elements.size()));
        } catch (IllegalArgumentException e) {
            throw new BadTerm(String.valueOf(e.getMessage()));
        }
    }

    private record Lead(String atom, int size) {}
}

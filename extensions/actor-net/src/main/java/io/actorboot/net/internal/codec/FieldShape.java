package io.actorboot.net.internal.codec;

import io.actorboot.remote.BadMessageException;
import java.lang.reflect.Array;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A record, a class with fields, or the arguments of a contract's method: one item for each field. */
final class FieldShape extends Shape {

    private final List<Part> parts;
    private final boolean evolving;
    private final Maker maker;

    FieldShape(String name, boolean evolving, List<Part> parts, Maker maker) {
        super(name);
        this.evolving = evolving;
        this.parts = List.copyOf(parts);
        this.maker = maker;
    }

    @Override
    Definition describe(int number) {
        return new Definition(
                number,
                name,
                Definition.Kind.FIELDS,
                evolving,
                parts.stream().map(Part::member).toList());
    }

    @Override
    int[] match(Definition theirs) {
        boolean lenient = evolving || theirs.evolving();
        List<String> names = parts.stream().map(part -> part.member().name()).toList();
        int[] layout = new int[theirs.members().size()];
        BitSet sent = new BitSet();
        for (int i = 0; i < layout.length; i++) {
            Definition.Member member = theirs.members().get(i);
            layout[i] = names.indexOf(member.name());
            if (layout[i] >= 0) {
                String own = parts.get(layout[i]).member().signature();
                if (!own.equals(member.signature())) {
                    throw differs(
                            name,
                            member.name(),
                            "is " + member.signature() + " at the sender and " + own + " at the receiver.");
                }
                sent.set(layout[i]);
            } else if (!lenient) {
                throw onlyAt("sender", name, member.name());
            }
        }
        if (!lenient && sent.nextClearBit(0) < names.size()) {
            throw onlyAt("receiver", name, names.get(sent.nextClearBit(0)));
        }
        return layout;
    }

    static BadMessageException onlyAt(String side, String type, String field) {
        return differs(
                type,
                field,
                "exists only at the " + side + ". To allow that, mark the type @RemoteMessage(evolving = true).");
    }

    private static BadMessageException differs(String type, String field, String how) {
        return new BadMessageException(
                "the two nodes define " + type + " differently: the field '" + field + "' " + how);
    }

    @Override
    void write(Object value, ValueWriter out) throws Exception {
        for (int i = 0; i < parts.size(); i++) {
            Part part = parts.get(i);
            out.write(part.getter().get(value), part.type());
        }
    }

    @Override
    Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
        @Nullable Object[] values = new Object[parts.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = parts.get(i).missing();
        }
        for (int place : layout) {
            if (place < 0) {
                in.skip();
            } else {
                values[place] = in.next(parts.get(place).type());
            }
        }
        in.end();
        return maker.make(values);
    }

    /** What a field has if the sender's type lacks it. */
    static @Nullable Object missingValueOf(Class<?> type) {
        if (type.isPrimitive()) {
            return Array.get(Array.newInstance(type, 1), 0);
        }
        return Map.<Class<?>, Object>of(
                        List.class,
                        List.of(),
                        Collection.class,
                        List.of(),
                        Set.class,
                        Set.of(),
                        Map.class,
                        Map.of(),
                        Optional.class,
                        Optional.empty())
                .get(type);
    }

    record Part(
            Definition.Member member,
            Class<?> type,
            @Nullable Object missing,
            Getter getter) {}

    interface Getter {
        @Nullable
        Object get(Object owner) throws Exception;
    }

    interface Maker {
        Object make(@Nullable Object[] values) throws Exception;
    }
}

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

/** Serializes a record, a class with fields, or the arguments of a contract method. It writes one item per field. */
final class FieldSerializer extends TypeSerializer {

    private final List<Property> properties;
    private final boolean evolving;
    private final Instantiator instantiator;

    FieldSerializer(String name, boolean evolving, List<Property> properties, Instantiator instantiator) {
        super(name);
        this.evolving = evolving;
        this.properties = List.copyOf(properties);
        this.instantiator = instantiator;
    }

    @Override
    TypeDefinition describe(int number) {
        return new TypeDefinition(
                number,
                name,
                TypeDefinition.Kind.FIELDS,
                evolving,
                properties.stream().map(Property::member).toList());
    }

    @Override
    int[] matchFields(TypeDefinition remote) {
        boolean lenient = evolving || remote.evolving();
        List<String> names =
                properties.stream().map(property -> property.member().name()).toList();
        int[] layout = new int[remote.members().size()];
        BitSet sent = new BitSet();
        for (int i = 0; i < layout.length; i++) {
            TypeDefinition.Member member = remote.members().get(i);
            layout[i] = names.indexOf(member.name());
            if (layout[i] >= 0) {
                String localSignature = properties.get(layout[i]).member().signature();
                if (!localSignature.equals(member.signature())) {
                    throw fieldMismatch(
                            name,
                            member.name(),
                            "is " + member.signature() + " at the sender and " + localSignature + " at the receiver.");
                }
                sent.set(layout[i]);
            } else if (!lenient) {
                throw fieldOnlyAt("sender", name, member.name());
            }
        }
        if (!lenient && sent.nextClearBit(0) < names.size()) {
            throw fieldOnlyAt("receiver", name, names.get(sent.nextClearBit(0)));
        }
        return layout;
    }

    static BadMessageException fieldOnlyAt(String side, String type, String field) {
        return fieldMismatch(
                type,
                field,
                "exists only at the " + side + ". To allow that, mark the type @RemoteMessage(evolving = true).");
    }

    private static BadMessageException fieldMismatch(String type, String field, String how) {
        return new BadMessageException(
                "the two nodes define " + type + " differently: the field '" + field + "' " + how);
    }

    @Override
    void write(Object value, ValueWriter out) throws Exception {
        for (int i = 0; i < properties.size(); i++) {
            Property property = properties.get(i);
            out.write(property.getter().get(value), property.type());
        }
    }

    @Override
    Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception {
        @Nullable Object[] values = new Object[properties.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = properties.get(i).defaultValue();
        }
        for (int index : layout) {
            if (index < 0) {
                in.skip();
            } else {
                values[index] = in.next(properties.get(index).type());
            }
        }
        in.end();
        return instantiator.newInstance(values);
    }

    /** Returns the value that a field gets if the sender's version of the type does not have the field. */
    static @Nullable Object defaultValueOf(Class<?> type) {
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

    record Property(
            TypeDefinition.Member member,
            Class<?> type,
            @Nullable Object defaultValue,
            Getter getter) {}

    interface Getter {
        @Nullable
        Object get(Object owner) throws Exception;
    }

    interface Instantiator {
        Object newInstance(@Nullable Object[] values) throws Exception;
    }
}

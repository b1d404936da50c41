package io.actorboot.net.internal.codec;

import java.util.stream.Stream;

/** Says what the sender of a value that cannot be serialized can do about it. */
final class Advice {

    static final String SEND_A_RECORD = "Copy what you need into a record, and send the record and not the entity.";

    private Advice() {}

    static String forUnregistered(Class<?> type) {
        if (Stream.of(type.getInterfaces())
                .anyMatch(parent -> parent.getName().equals("org.hibernate.proxy.HibernateProxy"))) {
            return "it has a Hibernate proxy of " + type.getSuperclass().getName() + ", which belongs to its session. "
                    + SEND_A_RECORD;
        }
        String problem = type.getTypeName() + " is not registered for the network. ";
        if (type.isArray()) {
            return problem + "Send a List, or declare the array's type in a message or a contract.";
        }
        if (type.isHidden() || type.isAnonymousClass() || type.isSynthetic()) {
            return problem + "A lambda or an anonymous class cannot be, so send a record.";
        }
        if (TypeScanner.isJdkClass(type)) {
            return problem
                    + (type.isEnum()
                            ? "Declare its type in a message or a contract, or register it on both nodes."
                            : "Send its content in a record, or register a Codec for it on both nodes.");
        }
        return problem + "Mark it @RemoteMessage, or register it on both nodes.";
    }
}

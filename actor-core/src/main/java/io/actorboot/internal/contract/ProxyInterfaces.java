package io.actorboot.internal.contract;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;

/**
 * Chooses the interfaces of a contract's proxy. The JDK puts the proxy of a public interface in a package of its own,
 * from which it cannot name a result or an exception that is package-private. A second interface that is not public
 * moves the proxy into that interface's package. So this class defines an empty interface where it is needed.
 */
final class ProxyInterfaces {

    private static final String EMPTY_INTERFACE = "$ActorBootProxy";

    private ProxyInterfaces() {}

    /** Throws {@link IllegalArgumentException} if no one package can name all the types. */
    static Class<?>[] of(Class<?> contract) {
        List<Class<?>> hidden = Stream.of(contract.getMethods())
                .filter(method -> !Modifier.isStatic(method.getModifiers()))
                .flatMap(method -> Stream.concat(
                        Stream.<Class<?>>of(method.getReturnType()), Stream.of(method.getExceptionTypes())))
                .<Class<?>>map(ProxyInterfaces::elementOf)
                .filter(ProxyInterfaces::isPackagePrivate)
                .toList();
        if (hidden.isEmpty() || isPackagePrivate(contract)) {
            return new Class<?>[] {contract};
        }
        Class<?> type = hidden.getLast();
        String problem = "The public contract " + contract.getName() + " returns or throws " + type.getName()
                + ", which is not public. Make that class public.";
        if (type.getClassLoader() != contract.getClassLoader()
                || !hidden.stream().allMatch(other -> other.getPackage() == type.getPackage())) {
            throw new IllegalArgumentException(problem);
        }
        try {
            return new Class<?>[] {contract, emptyInterfaceBeside(type)};
        } catch (IllegalAccessException | IOException e) {
            throw new IllegalArgumentException(problem, e);
        }
    }

    private static Class<?> elementOf(Class<?> type) {
        return type.isArray() ? elementOf(type.componentType()) : type;
    }

    /** To the JVM, a protected nested class is public. */
    private static boolean isPackagePrivate(Class<?> type) {
        return (type.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) == 0;
    }

    private static synchronized Class<?> emptyInterfaceBeside(Class<?> type)
            throws IllegalAccessException, IOException {
        ProxyInterfaces.class.getModule().addReads(type.getModule());
        MethodHandles.Lookup inPackage = MethodHandles.privateLookupIn(type, MethodHandles.lookup());
        String name = type.getName() + EMPTY_INTERFACE;
        try {
            return inPackage.findClass(name);
        } catch (ClassNotFoundException notYetDefined) {
            return inPackage.defineClass(classFileOf(name.replace('.', '/')));
        }
    }

    /** See chapter 4 of the Java Virtual Machine Specification. */
    private static byte[] classFileOf(String name) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.writeInt(0xCAFEBABE);
        out.writeInt(52); // the version of Java 8
        out.writeShort(5); // one more than the number of constants
        int constants = 0;
        for (String className : List.of(name, "java/lang/Object")) {
            out.writeByte(1); // a text
            out.writeUTF(className);
            out.writeByte(7); // the class with that name
            out.writeShort(constants + 1);
            constants += 2;
        }
        out.writeShort(Modifier.INTERFACE | Modifier.ABSTRACT);
        out.writeShort(2); // this class
        out.writeShort(4); // its superclass
        out.writeLong(0); // no interfaces, fields, methods or attributes
        return bytes.toByteArray();
    }
}

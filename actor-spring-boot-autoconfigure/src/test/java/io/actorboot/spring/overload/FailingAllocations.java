package io.actorboot.spring.overload;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.ClassWriter;
import org.springframework.asm.Handle;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;

/**
 * Runs a main class on a copy of the runtime in which a chosen allocation throws {@link OutOfMemoryError}. A
 * <em>site</em> is a line that makes an object, an array or a lambda, or that adds to or copies a collection.
 */
public final class FailingAllocations extends ClassLoader {

    private static final String OWN_NAME = FailingAllocations.class.getName();
    private static final Pattern ALLOCATES =
            Pattern.compile("add(All|Last|First)?|put(IfAbsent)?|offer|compute.*|merge|copyOf|stream|toList|andThen");

    private static final Set<String> REACHED = ConcurrentHashMap.newKeySet();
    private static final AtomicReference<String> CHOSEN = new AtomicReference<>();

    private FailingAllocations() {
        super(FailingAllocations.class.getClassLoader());
    }

    public static void main(String[] arguments) throws Exception {
        ClassLoader loader = new FailingAllocations();
        Thread.currentThread().setContextClassLoader(loader);
        ((Runnable) loader.loadClass(arguments[0]).getConstructor().newInstance()).run();
    }

    /** The rewritten classes call this at each site. */
    public static void at(String site) {
        REACHED.add(site);
        String chosen = CHOSEN.get();
        if (site.equals(chosen) && CHOSEN.compareAndSet(chosen, null)) {
            throw new OutOfMemoryError("planned at " + site);
        }
    }

    /** Returns the sites that have been reached since the last call. */
    public static List<String> takeReached() {
        List<String> sites = List.copyOf(new TreeSet<>(REACHED));
        REACHED.clear();
        return sites;
    }

    /** Makes the site fail the next time that it is reached. */
    public static void failOnceAt(String site) {
        CHOSEN.set(site);
    }

    /** Returns whether the chosen site has failed. If it has not, it no longer will. */
    public static boolean hasFailed() {
        return CHOSEN.getAndSet(null) == null;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith("io.actorboot.") || name.startsWith(OWN_NAME)) {
            return super.loadClass(name, resolve);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
        }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
            if (in == null) {
                throw new ClassNotFoundException(name);
            }
            byte[] code = name.contains(".internal.") ? rewrite(name, in.readAllBytes()) : in.readAllBytes();
            return defineClass(name, code, 0, code.length);
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }

    private static byte[] rewrite(String className, byte[] code) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        ClassVisitor methods = new ClassVisitor(SpringAsmInfo.ASM_VERSION, writer) {
            @Override
            public MethodVisitor visitMethod(int access, String name, String type, String generic, String[] thrown) {
                MethodVisitor out = super.visitMethod(access, name, type, generic, thrown);
                String simpleName = className.substring(className.lastIndexOf('.') + 1);
                return name.equals("<clinit>") ? out : new SiteMarker(simpleName + "." + name, out);
            }
        };
        new ClassReader(code).accept(methods, 0);
        return writer.toByteArray();
    }

    private static final class SiteMarker extends MethodVisitor {
        private final String method;
        private int line;

        SiteMarker(String method, MethodVisitor out) {
            super(SpringAsmInfo.ASM_VERSION, out);
            this.method = method;
        }

        private void mark() {
            mv.visitLdcInsn(method + ":" + line);
            mv.visitMethodInsn(Opcodes.INVOKESTATIC, OWN_NAME.replace('.', '/'), "at", "(Ljava/lang/String;)V", false);
        }

        @Override
        public void visitLineNumber(int number, Label start) {
            line = number;
            super.visitLineNumber(number, start);
        }

        /** The call comes afterwards, because the stack's frames refer to the position of the instruction. */
        @Override
        public void visitTypeInsn(int opcode, String type) {
            super.visitTypeInsn(opcode, type);
            if (opcode == Opcodes.NEW || opcode == Opcodes.ANEWARRAY) {
                mark();
            }
        }

        @Override
        public void visitInvokeDynamicInsn(String name, String type, Handle bootstrap, Object... arguments) {
            if (bootstrap.getOwner().startsWith("java/lang/invoke/") && !type.startsWith("()")) {
                mark();
            }
            super.visitInvokeDynamicInsn(name, type, bootstrap, arguments);
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String type, boolean isInterface) {
            if (owner.startsWith("java/util/")
                    && !owner.contains("/atomic/")
                    && ALLOCATES.matcher(name).matches()) {
                mark();
            }
            super.visitMethodInsn(opcode, owner, name, type, isInterface);
        }
    }
}

package io.actorboot.durable.internal.json;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.durable.Migration;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.ReflectionUtils;
import tools.jackson.databind.node.ObjectNode;

/** The {@link Migration} methods of a component, in the order of their versions. */
final class Migrations {

    private final List<Method> methods;

    /** Throws {@link ActorSetupException} for a mistake in the class. */
    Migrations(Class<?> type) {
        methods = Stream.of(ReflectionUtils.getAllDeclaredMethods(type))
                .filter(method -> method.isAnnotationPresent(Migration.class))
                .sorted(Comparator.comparingInt(Migrations::fromOf))
                .toList();
        for (int i = 0; i < methods.size(); i++) {
            Method method = methods.get(i);
            String name = type.getName() + "." + method.getName();
            boolean returnsState = method.getReturnType() == void.class || method.getReturnType() == ObjectNode.class;
            if (!Modifier.isStatic(method.getModifiers())
                    || !returnsState
                    || !List.of(method.getParameterTypes()).equals(List.of(ObjectNode.class))) {
                throw new ActorSetupException(
                        name + " is marked @Migration, but has another form.",
                        "Make it static, let it take one tools.jackson.databind.node.ObjectNode, and"
                                + " return void or an ObjectNode.");
            }
            if (fromOf(method) != i + 1) {
                throw new ActorSetupException(
                        name + " is the migration from version " + fromOf(method) + ", where the one from version "
                                + (i + 1) + " is expected.",
                        "Number the migrations 1, 2, 3 and so on, and keep the old ones.");
            }
            ReflectionUtils.makeAccessible(method);
        }
    }

    private static int fromOf(Method method) {
        return method.getAnnotation(Migration.class).from();
    }

    int currentVersion() {
        return methods.size() + 1;
    }

    ObjectNode migrate(ObjectNode stored, int version) {
        ObjectNode state = stored;
        for (Method method : methods.subList(version - 1, methods.size())) {
            try {
                state = method.invoke(null, state) instanceof ObjectNode replaced ? replaced : state;
            } catch (ReflectiveOperationException e) {
                Throwable cause = requireNonNullElse(e.getCause(), e);
                throw new IllegalArgumentException("its migration " + method.getName() + " threw " + cause, cause);
            }
        }
        return state;
    }
}

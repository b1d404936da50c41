package io.actorboot.spi;

import io.actorboot.ActorContract;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The message that a method of an {@link ActorContract} sends. Immutable. */
public final class ContractCall implements LabeledMessage {

    private final Method method;
    private final @Nullable Object @Nullable [] arguments;

    /** Makes the message for an accessible method. The array is not copied. */
    public ContractCall(Method method, @Nullable Object @Nullable [] arguments) {
        this.method = method;
        this.arguments = arguments;
    }

    /** Returns the contract's method. */
    public Method method() {
        return method;
    }

    /** Returns a copy of the arguments. */
    public List<@Nullable Object> arguments() {
        return arguments == null ? List.of() : Arrays.asList(arguments.clone());
    }

    /** Returns whether the object has the method. */
    public boolean isImplementedBy(@Nullable Object target) {
        return method.getDeclaringClass().isInstance(target);
    }

    /** Runs the method on an object that it {@link #isImplementedBy}, and throws whatever the method does. */
    public @Nullable Object invokeOn(Object target) throws Exception {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException wrapper) {
            if (wrapper.getCause() instanceof Error error) {
                throw error;
            }
            throw wrapper.getCause() instanceof Exception thrown ? thrown : wrapper;
        }
    }

    /** Names the method. The arguments are left out: they may be secret. */
    @Override
    public String label() {
        return method.getDeclaringClass().getSimpleName() + "." + method.getName();
    }

    @Override
    public String toString() {
        return label();
    }
}

package io.actorboot.test;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.Topic;
import io.actorboot.spi.testing.Participant;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A condition that selects recorded effects, such as sends and calls, for an assertion or a {@link Rule}. A match can
 * test an effect's value, the effect's target, and the process that caused the effect. Immutable: {@link #where},
 * {@link #to} and {@link #by} each return a new, narrower match.
 *
 * <p>Many methods of the test kit have a parameter named {@code what}, which describes a value such as a message. Pass
 * a value that the actual value must equal, a class of which the actual value must be an instance, or a match.
 *
 * <p>A parameter named {@code who} describes a process or a topic. Pass a name, an {@link ActorRef}, a {@link Topic} or
 * a {@link TestProbe}. For the process that caused an effect, and for a spawned child, you can also pass the actor's
 * class. The name or ref of a pool also matches the pool's workers, and the name or ref of a keyed actor also matches
 * its keys.
 *
 * @param <T> the type of the matched values
 */
public final class Match<T> {
    private final Predicate<RecordedEffect> test;
    private final String description;

    /**
     * Throws for a kind of effect that this match can never match. Without the check, a negative assertion could pass
     * without testing anything.
     */
    private final Consumer<EffectKind> check;

    private Match(Predicate<RecordedEffect> test, String description, Consumer<EffectKind> check) {
        this.test = test;
        this.description = description;
        this.check = check;
    }

    /** Matches every effect. */
    public static Match<Object> any() {
        return new Match<>(entry -> true, "", kind -> {});
    }

    /** Matches the effects whose value equals the given value. Arrays are compared by their elements. */
    public static <T> Match<T> value(@Nullable T value) {
        return new Match<>(
                entry -> Objects.deepEquals(value, entry.value()), " of " + ValueFormatter.format(value), kind -> {
                    if (value instanceof Invocation invocation) {
                        kind.checkValueCanBe(List.of(invocation.method()));
                    } else if (value != null) {
                        kind.checkValueCanBe(value.getClass());
                    }
                });
    }

    /** Matches the effects whose value is an instance of the given type. */
    public static <T> Match<T> type(Class<T> type) {
        Class<?> boxed = MethodType.methodType(type).wrap().returnType();
        if (type.isAnnotationPresent(ActorContract.class)) {
            throw new IllegalArgumentException(type.getSimpleName()
                    + " is a contract, not a message. Use Match.invoking or Invocation.of for its methods.");
        }
        return new Match<>(
                entry -> boxed.isInstance(entry.value()),
                " of any " + type.getSimpleName(),
                kind -> kind.checkValueCanBe(boxed));
    }

    /**
     * Matches the invocations of the contract's methods that have the given name, with any arguments.
     *
     * @throws IllegalArgumentException if the type is not a contract, or has no method with this name
     */
    public static Match<Invocation> invoking(Class<?> contract, String method) {
        Method[] all = Invocation.requireContract(contract).getMethods();
        List<Method> named =
                Stream.of(all).filter(each -> each.getName().equals(method)).toList();
        if (named.isEmpty()) {
            throw new IllegalArgumentException(contract.getSimpleName() + " has no method '" + method + "'. It has "
                    + Stream.of(all).map(Method::getName).sorted().toList());
        }
        return new Match<>(
                entry -> entry.value() instanceof Invocation invocation && named.contains(invocation.method()),
                " of " + contract.getSimpleName() + "." + method,
                kind -> kind.checkValueCanBe(named));
    }

    /** Narrows this match to the effects whose value meets the condition. A null value never matches. */
    @SuppressWarnings("unchecked") // the tests before this one let only a T through
    public Match<T> where(Predicate<? super T> condition) {
        requireNonNull(condition, "condition");
        return and(entry -> entry.value() != null && condition.test((T) entry.value()), " that meets the condition");
    }

    /**
     * Narrows this match to the effects that have the given process, topic or cron job as their target.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe} or a {@link Topic}. For a spawn, you can also give
     *     the child's actor class
     */
    public Match<T> to(Object who) {
        Predicate<Participant> is = identify(who);
        return and(new Match<>(entry -> entry.to() != null && is.test(entry.to()), " to " + name(who), kind -> {
            if (who instanceof Class<?> && kind != EffectKind.SPAWN) {
                throw new IllegalArgumentException("the target of " + kind.noun
                        + " has no class: a key, a pool or a name that restarts has no actor yet. "
                        + "Use its name or ref.");
            }
        }));
    }

    /**
     * Narrows this match to the effects that the given process caused.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe} or an actor's class
     */
    public Match<T> by(Object who) {
        Predicate<Participant> is = identify(who);
        return and(entry -> is.test(entry.from()), " by " + name(who));
    }

    static Match<?> what(@Nullable Object what) {
        return switch (what) {
            case Match<?> match -> match;
            case Class<?> type -> type(type);
            case null, default -> value(what);
        };
    }

    static Match<?> target(Object who) {
        return who instanceof Match<?> match ? match : any().to(who).withDescription(" of " + name(who));
    }

    static Match<?> actor(Object who) {
        return who instanceof Match<?> match ? match : any().by(who).withDescription(" of " + name(who));
    }

    Match<T> and(Predicate<RecordedEffect> more, String moreDescription) {
        return new Match<>(test.and(more), description + moreDescription, check);
    }

    Match<T> and(Match<?> other) {
        return new Match<>(test.and(other.test), description + other.description, check.andThen(other.check));
    }

    private Match<T> withDescription(String otherDescription) {
        return new Match<>(test, otherDescription, check);
    }

    void checkFor(EffectKind kind) {
        check.accept(kind);
    }

    boolean matches(RecordedEffect entry) {
        return test.test(entry);
    }

    /** Returns the text that follows a noun such as "a send" in a failure message. */
    String description() {
        return description;
    }

    private static Predicate<Participant> identify(Object who) {
        if (who instanceof Class<?> type) {
            return participant -> participant.actorClass() != null && type.isAssignableFrom(participant.actorClass());
        }
        Object identity = switch (requireNonNull(who, "who")) {
            case TestProbe probe -> probe.ref().address();
            case ActorRef ref -> ref.address();
            case String name -> name;
            case Topic topic -> topic;
            default ->
                throw new IllegalArgumentException(ValueFormatter.format(who)
                        + " names no process. Use a name, an ActorRef, a Topic, a TestProbe or a class.");
        };
        return participant -> participant.identities().contains(identity);
    }

    private static String name(Object who) {
        return switch (who) {
            case Class<?> type -> "any " + type.getSimpleName();
            case String name -> "'" + name + "'";
            default -> who.toString();
        };
    }

    @Override
    public String toString() {
        return "a match" + description;
    }
}

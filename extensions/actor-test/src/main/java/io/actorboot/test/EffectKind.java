package io.actorboot.test;

import io.actorboot.ExitStatus;
import io.actorboot.OneWay;
import io.actorboot.Watchable;
import java.lang.reflect.Method;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The kinds of effect, each with the wording that assertion failures use for it. */
enum EffectKind {
    SEND("sent %v to %t", "a send"),
    CALL("called %t with %v", "a call"),
    REPLY("replied %v to %t", "a reply"),
    EVENT("published %v on %t", "an event"),
    SPAWN("spawned %t", "a spawn"),
    LINK("linked to %t", "a link"),
    UNLINK("unlinked from %t", "an unlink"),
    MONITOR("monitored %t", "a monitor"),
    DEMONITOR("demonitored %t", "a demonitor"),
    EXIT_SIGNAL("sent the exit signal %v to %t", "an exit signal"),
    LOG("logged %v", "a log line"),
    CRON("%v the cron job %t", "a cron change"),
    CRASH("crashed with %v", "a crash"),
    STOP("stopped with %v", "a stop"),
    DEAD_LETTER("left the dead letter %v for %t", "a dead letter"),
    INJECTED_FAILURE("was refused %t with the injected %v", "an injected failure");

    private static final Pattern PLACEHOLDER = Pattern.compile("%[vt]");

    final String noun;
    private final String phrase;

    EffectKind(String phrase, String noun) {
        this.phrase = phrase;
        this.noun = noun;
    }

    String phrase(String value, String target) {
        return PLACEHOLDER
                .matcher(phrase)
                .replaceAll(placeholder ->
                        Matcher.quoteReplacement(placeholder.group().equals("%v") ? value : target));
    }

    /** Throws {@link IllegalArgumentException} if an effect of this kind can never have a value of this type. */
    void checkValueCanBe(Class<?> type) {
        Class<?> valueType = switch (this) {
            case SPAWN, LINK, UNLINK, MONITOR, DEMONITOR -> Watchable.class;
            case EXIT_SIGNAL, STOP -> ExitStatus.class;
            default -> Object.class;
        };
        if (!valueType.isAssignableFrom(type) && !type.isAssignableFrom(valueType)) {
            throw new IllegalArgumentException("the value of " + noun + " is never a " + type.getSimpleName()
                    + ". Name the process itself, or use Match.any() with to or by.");
        }
    }

    /**
     * Throws {@link IllegalArgumentException} if an effect of this kind can never invoke one of these contract methods.
     */
    void checkValueCanBe(List<Method> methods) {
        checkValueCanBe(Invocation.class);
        boolean sent = this == SEND;
        if ((sent || this == CALL)
                && methods.stream().noneMatch(method -> method.isAnnotationPresent(OneWay.class) == sent)) {
            throw new IllegalArgumentException(methods.getFirst().getName()
                    + (sent
                            ? " is not @OneWay, so it is called and never sent"
                            : " is @OneWay, so it is sent and never called"));
        }
    }
}

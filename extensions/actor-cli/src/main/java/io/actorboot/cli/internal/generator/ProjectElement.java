package io.actorboot.cli.internal.generator;

import io.actorboot.cli.internal.input.CommandException;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * A named element of the generated project, such as an actor, a pool or a supervisor.
 *
 * @param name a name in the style of a Java class name
 * @param parent the name of the element's supervisor or application, or empty if it has no parent
 */
record ProjectElement(Kind kind, String name, String parent) {

    private static final Pattern WORD_START = Pattern.compile("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])");

    static ProjectElement of(Kind kind, String argument) {
        int colon = argument.indexOf(':');
        ProjectElement element =
                new ProjectElement(kind, argument.substring(colon + 1), argument.substring(0, Math.max(0, colon)));
        if (!element.name.matches("[A-Z][A-Za-z0-9]{0,59}") || colon == 0) {
            throw new CommandException(kind.flag() + " " + argument
                    + ": write Name or Parent:Name, where a name is a capital letter and up to 59 "
                    + "more ASCII letters and digits");
        }
        if (colon > 0 && (kind == Kind.APPLICATION || kind == Kind.MESSAGE)) {
            throw element.error("it cannot have a parent");
        }
        return element;
    }

    CommandException error(String problem) {
        return new CommandException(kind.flag() + " " + (parent.isEmpty() ? "" : parent + ":") + name + ": " + problem);
    }

    /** Returns the name of the element's process, in kebab case. */
    String id() {
        return WORD_START.matcher(name).replaceAll("-").toLowerCase(Locale.ROOT);
    }

    boolean isParent() {
        return kind == Kind.SUPERVISOR || kind == Kind.APPLICATION;
    }

    boolean isSocket() {
        return kind == Kind.TCP || kind == Kind.UDP;
    }

    boolean isComponent() {
        return !isParent() && kind != Kind.MESSAGE;
    }

    enum Kind {
        ACTOR,
        DURABLE,
        POOL,
        TCP,
        UDP,
        MESSAGE,
        SUPERVISOR,
        APPLICATION;

        String lowerCaseName() {
            return name().toLowerCase(Locale.ROOT);
        }

        String flag() {
            return "--" + lowerCaseName();
        }
    }
}

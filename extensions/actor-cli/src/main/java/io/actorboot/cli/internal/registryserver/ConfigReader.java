package io.actorboot.cli.internal.registryserver;

import io.actorboot.cli.internal.input.CommandException;
import io.actorboot.cli.internal.input.UserFiles;
import io.actorboot.cluster.ClusterSpec;
import java.io.StringReader;
import java.math.BigInteger;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;

/**
 * Reads the registry's YAML file. A {@link CommandException} names the line of the problem, but never a value, because
 * a value may be a secret.
 */
final class ConfigReader {

    private static final int MAX_DEPTH = 32;
    private static final int MAX_YAML_NODES = 100_000;
    private static final int MAX_CHARACTERS = 8 << 20;
    private static final Pattern INTEGER = Pattern.compile("-?(0|[1-9]\\d{0,18})");
    private static final Pattern DECIMAL = Pattern.compile("-?(0|[1-9]\\d{0,14})\\.\\d{1,17}");

    private final Path file;
    private final Consumer<Path> onFileRead;
    private final Map<RegistryConfig.Scope, Map<String, String>> scopes = new HashMap<>();
    private int yamlNodes;
    private long characters;

    private ConfigReader(Path file, Consumer<Path> onFileRead) {
        this.file = file;
        this.onFileRead = onFileRead;
    }

    /**
     * Reads the file and the files that it refers to. {@code onFileRead} is called with each file just before that file
     * is read.
     */
    static RegistryConfig read(Path file, Consumer<Path> onFileRead) {
        onFileRead.accept(file);
        ConfigReader reader = new ConfigReader(file, onFileRead);
        reader.section(reader.compose(UserFiles.text(file)), new RegistryConfig.Scope("", ""));
        return new RegistryConfig(reader.scopes);
    }

    private Node compose(String text) {
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(1_000);
        try {
            Node root = new Yaml(options).compose(new StringReader(text));
            if (root == null || isNull(root)) {
                throw new CommandException(file + " is empty, as after a failed save. For no configuration, write {}");
            }
            return root;
        } catch (MarkedYAMLException e) {
            Mark contextMark = e.getContextMark();
            // Cut the parser's message after these words, because the rest quotes the user's text.
            String problem = String.valueOf(e.getProblem())
                    .replaceFirst(
                            "(?s)(, but found|(?<=undefined alias|escape character|tag handle|not allowed)).*", "");
            String context = contextMark == null
                            || contextMark.getLine() == e.getProblemMark().getLine()
                    ? ""
                    : ", in what begins on line " + (contextMark.getLine() + 1);
            throw errorAt(e.getProblemMark().getLine(), problem + context);
        } catch (ReaderException e) {
            int at = text.indexOf(e.getCodePoint());
            throw errorAt(
                    (int) text.substring(0, at + 1).lines().count() - 1,
                    "the character U+%04X is not allowed".formatted(e.getCodePoint()));
        } catch (YAMLException e) {
            throw new CommandException(file + ": " + e.getMessage());
        }
    }

    private CommandException errorAt(int index, String problem) {
        return new CommandException(file + ", line " + (index + 1) + ": " + problem);
    }

    private CommandException errorAt(Node node, String problem) {
        return errorAt(node.getStartMark().getLine(), problem);
    }

    private static boolean isNull(Node node) {
        return node.getTag().equals(Tag.NULL);
    }

    private void section(Node node, RegistryConfig.Scope scope) {
        List<String> known = !scope.node().isEmpty()
                ? List.of("config")
                : scope.cluster().isEmpty() ? List.of("config", "clusters", "nodes") : List.of("config", "nodes");
        entries(node, 0).forEach((name, entry) -> {
            Node value = entry.getValueNode();
            switch (known.contains(name) ? name : "") {
                case "config" -> items(value, "", scopes.computeIfAbsent(scope, fresh -> new HashMap<>()), 0);
                case "clusters" ->
                    entries(value, 0)
                            .forEach((cluster, child) -> section(
                                    child.getValueNode(), new RegistryConfig.Scope(clusterName(cluster, child), "")));
                case "nodes" ->
                    entries(value, 0)
                            .forEach((member, child) -> section(
                                    child.getValueNode(),
                                    new RegistryConfig.Scope(
                                            scope.cluster(), member.contains("@") ? member : member + "@localhost")));
                default ->
                    throw errorAt(
                            entry.getKeyNode(),
                            "only " + String.join(" or ", known) + " may stand here. Items go under config");
            }
        });
    }

    private String clusterName(String name, NodeTuple entry) {
        try {
            return ClusterSpec.named(name).name();
        } catch (IllegalArgumentException e) {
            throw errorAt(entry.getKeyNode(), String.valueOf(e.getMessage()));
        }
    }

    /** Returns the entries of a mapping, including the entries that {@code <<} merges in. */
    private Map<String, NodeTuple> entries(Node node, int depth) {
        checkLimits(node, depth);
        Map<String, NodeTuple> entries = new LinkedHashMap<>();
        if (!(node instanceof MappingNode map)) {
            if (isNull(node)) {
                return entries;
            }
            throw errorAt(node, "this must be lines like \"name: value\", with a space after the colon");
        }
        List<Node> merged = new ArrayList<>();
        for (NodeTuple entry : map.getValue()) {
            checkLimits(entry.getKeyNode(), depth);
            if (!(entry.getKeyNode() instanceof ScalarNode key)
                    || !key.getValue().matches("[^\\p{Cc}\\p{Z}].*")) {
                throw errorAt(entry.getKeyNode(), "a key must be text on one line, indented with plain spaces");
            } else if (key.getTag().equals(Tag.MERGE)) {
                merged.addAll(
                        entry.getValueNode() instanceof SequenceNode all
                                ? all.getValue()
                                : List.of(entry.getValueNode()));
            } else if (entries.put(key.getValue(), entry) != null) {
                throw errorAt(key, "the key " + key.getValue() + " is there twice");
            }
        }
        merged.forEach(other -> entries(other, depth + 1).forEach(entries::putIfAbsent));
        return entries;
    }

    private void checkLimits(Node node, int depth) {
        if (depth > MAX_DEPTH || ++yamlNodes > MAX_YAML_NODES) {
            throw errorAt(
                    node, "it is nested more than " + MAX_DEPTH + " deep, or has over " + MAX_YAML_NODES + " parts");
        }
    }

    /** Flattens a mapping into items. Nested keys are joined in the same way as Spring joins them. */
    private void items(Node map, String prefix, Map<String, String> items, int depth) {
        entries(map, depth)
                .forEach((name, entry) -> item(
                        entry.getValueNode(),
                        (name.startsWith("[") || prefix.isEmpty() ? prefix : prefix + ".") + name,
                        items,
                        depth + 1));
    }

    private void item(Node node, String name, Map<String, String> items, int depth) {
        checkLimits(node, depth);
        if (node instanceof MappingNode) {
            items(node, name, items, depth);
        } else if (node instanceof SequenceNode list && !list.getValue().isEmpty()) {
            for (int i = 0; i < list.getValue().size(); i++) {
                item(list.getValue().get(i), name + "[" + i + "]", items, depth + 1);
            }
        } else {
            String value = node instanceof ScalarNode scalar ? valueOf(name, scalar) : "text:";
            characters += name.length() + value.length();
            if (characters > MAX_CHARACTERS) {
                throw errorAt(node, "all items together are over 8 MB");
            }
            if (items.put(name, value) != null) {
                throw errorAt(node, "the item " + name + " is set twice");
            }
        }
    }

    /**
     * Returns the value with its type as a prefix. The rules are stricter than YAML 1.1, in which {@code no} is false
     * and {@code 010} is 8.
     */
    private String valueOf(String name, ScalarNode scalar) {
        String text = scalar.getValue();
        if (!scalar.getTag().startsWith(Tag.PREFIX)) {
            throw errorAt(scalar, "a value that begins with ! must be in quotes");
        } else if (name.endsWith(".file")) {
            return "bytes:" + Base64.getEncoder().encodeToString(bytesOf(scalar));
        } else if (scalar.getScalarStyle() != DumperOptions.ScalarStyle.PLAIN
                || scalar.getTag().equals(Tag.STR)) {
            return "text:" + text;
        } else if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
            return "bool:" + text;
        } else if (INTEGER.matcher(text).matches() && new BigInteger(text).bitLength() < Long.SIZE) {
            return "int:" + text;
        }
        return DECIMAL.matcher(text).matches() ? "float:" + text : isNull(scalar) ? "text:" : "text:" + text;
    }

    private byte[] bytesOf(ScalarNode path) {
        try {
            Path named = file.toAbsolutePath().resolveSibling(path.getValue());
            onFileRead.accept(named);
            return UserFiles.bytes(named);
        } catch (CommandException | InvalidPathException e) {
            throw errorAt(path, String.valueOf(e.getMessage()));
        }
    }
}

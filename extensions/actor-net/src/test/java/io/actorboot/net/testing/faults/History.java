package io.actorboot.net.testing.faults;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the nodes have written and what their callers were told, with the rules that both must keep. */
record History(Map<String, List<Register.Line>> registers, List<Call> calls) {

    static Path registerOf(Path folder, String key) {
        return folder.resolve(key + ".register");
    }

    static Path callsOf(Path folder, long pid) {
        return folder.resolve(pid + ".calls");
    }

    /** Reads the calls first, so that the write of each call is also seen. */
    static History read(Path folder) throws IOException {
        List<Call> calls = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.calls")) {
            for (Path file : files) {
                calls.addAll(new GrowingFile<>(file, Call::parse).lines());
            }
        }
        return of(registersIn(folder), calls);
    }

    static History of(Map<String, GrowingFile<Register.Line>> files, List<Call> calls) throws IOException {
        Map<String, List<Register.Line>> registers = new TreeMap<>();
        for (Map.Entry<String, GrowingFile<Register.Line>> file : files.entrySet()) {
            registers.put(file.getKey(), file.getValue().lines());
        }
        return new History(registers, calls);
    }

    static Map<String, GrowingFile<Register.Line>> registersIn(Path folder) {
        return Stream.concat(Member.KEYS.stream(), Stream.of(Member.SINGLETON, Member.TERMS))
                .collect(Collectors.toMap(
                        key -> key, key -> new GrowingFile<>(registerOf(folder, key), Register.Line::parse)));
    }

    /** Adds the keys that a database has stored. Each is the list of its operations, in order. */
    History with(Map<String, List<String>> stored) {
        Map<String, List<Register.Line>> all = new TreeMap<>(registers);
        stored.forEach((key, operations) -> all.put(
                key,
                IntStream.range(0, operations.size())
                        .mapToObj(i -> new Register.Line(1, "database", operations.get(i), i + 1))
                        .toList()));
        return new History(all, calls);
    }

    /** The lines that were not fenced off. */
    List<Register.Line> accepted(String key) {
        List<Register.Line> accepted = new ArrayList<>();
        for (Register.Line line : registers.get(key)) {
            if (accepted.isEmpty() || line.token() >= accepted.getLast().token()) {
                accepted.add(line);
            }
        }
        return accepted;
    }

    /** The writes of an owner that already had a successor. */
    List<Register.Line> fencedOff() {
        List<Register.Line> refused = new ArrayList<>();
        registers.forEach((key, lines) -> {
            Set<Register.Line> accepted = new HashSet<>(accepted(key));
            lines.stream().filter(line -> !accepted.contains(line)).forEach(refused::add);
        });
        return refused;
    }

    List<Call> failures() {
        return calls.stream().filter(call -> call.value() == 0).toList();
    }

    List<String> violations() {
        List<String> found = new ArrayList<>();
        Set<String> operations = new HashSet<>();
        Set<Call> present = new HashSet<>();
        registers.forEach((key, lines) -> {
            Map<Long, String> owners = new HashMap<>();
            for (Register.Line line : lines) {
                if (line.token() < 1
                        || !owners.computeIfAbsent(line.token(), token -> line.owner())
                                .equals(line.owner())) {
                    found.add(key + " has two owners under one token: " + line);
                }
                if (line.value() > 0 && !operations.add(line.operation())) {
                    found.add(key + " has run a call twice: " + line);
                }
            }
            long value = 0;
            for (Register.Line line : accepted(key)) {
                if (line.value() > 0 && line.value() != ++value) {
                    found.add(key + " has lost an update: " + line);
                    value = line.value();
                }
                present.add(new Call(key, line.operation(), line.value(), ""));
            }
        });
        calls.stream()
                .filter(call -> call.value() > 0 && !present.contains(call))
                .forEach(call -> found.add("an acknowledged write is missing: " + call));
        return found;
    }

    /** A value of 0 means that the call was not acknowledged. */
    record Call(String key, String operation, long value, String failure) {

        static Call parse(String text) {
            String[] words = text.split(" ", 4);
            return new Call(words[0], words[1], Long.parseLong(words[2]), words.length > 3 ? words[3] : "");
        }
    }
}

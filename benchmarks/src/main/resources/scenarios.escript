#!/usr/bin/env escript
%%! +P 4000000
%% The scenarios in Erlang, on plain processes but for the call, which is gen_server's. It takes a scenario's label
%% and its size, and runs it once for each line that it reads.
-module(scenarios).
-mode(compile).
-export([main/1, init/1, handle_call/3]).

-define(SENDERS, 100).
-define(EVENTS, 30).
-define(GROUP, 100).

main([Label, Size] = Arguments) ->
    case io:get_line("") of
        eof ->
            ok;
        _ ->
            Figure = run(Label, list_to_integer(Size)),
            erlang:garbage_collect(),
            io:format("result ~f~n", [Figure]),
            main(Arguments)
    end.

run("flood", Messages) -> flood(1, Messages);
run("many-senders", Messages) -> flood(?SENDERS, Messages);
run("ping-pong", Hops) -> ring(2, Hops);
run("ring", Hops) -> ring(1000, Hops);
run("call", Calls) ->
    {ok, Echo} = gen_server:start(?MODULE, [], []),
    Main = self(),
    Rate = timed(Calls, sum_below(Calls), fun() -> spawn(fun() -> Main ! {done, call(Echo, Calls, 0)} end) end),
    gen_server:stop(Echo),
    Rate;
run("spawn-tree", Leaves) ->
    Main = self(),
    timed(tree_size(Leaves), sum_below(Leaves), fun() -> spawn(fun() -> branch(Main, 0, Leaves) end) end);
run("fan-out", Subscribers) ->
    Main = self(),
    Counts = atomics:new(Subscribers div ?GROUP * 16, []),
    All = [spawn(fun() -> listener(Counts, Place div ?GROUP * 16 + 1) end) || Place <- lists:seq(0, Subscribers - 1)],
    Publisher = spawn(fun() -> receive go -> Main ! {done, publish(All, Subscribers div ?GROUP, ?EVENTS, 0)} end end),
    stopping(All, timed(Subscribers * ?EVENTS, Subscribers * ?EVENTS, fun() -> Publisher ! go end));
run("idle-memory", Count) ->
    Main = self(),
    All = [spawn(fun() -> receive go -> Main ! ready end, receive stop -> ok end end) || _ <- lists:seq(1, Count)],
    [begin Pid ! go, receive ready -> ok end end || Pid <- All],
    stopping(All, lists:sum([element(2, process_info(Pid, memory)) || Pid <- All]) / Count).

%% Millions a second, from the trigger to the result, which must be as expected.
timed(Operations, Expected, Trigger) ->
    Start = erlang:monotonic_time(nanosecond),
    Trigger(),
    receive
        {done, Expected} -> Operations * 1.0e3 / (erlang:monotonic_time(nanosecond) - Start);
        {done, Actual} -> error({the_scenario_gave, Actual, instead_of, Expected})
    after 120000 -> error(no_result)
    end.

stopping(Pids, Figure) ->
    [exit(Pid, kill) || Pid <- Pids],
    false = lists:any(fun is_process_alive/1, Pids),
    Figure.

flood(Senders, Messages) ->
    Main = self(),
    %% With its queue off the heap, a process that falls behind does not collect its backlog over and over.
    Sink = spawn_opt(fun() -> Main ! {done, sink(Messages, 0)} end, [{message_queue_data, off_heap}]),
    Sources = [spawn(fun() -> receive go -> source(Sink, Messages div Senders) end end) || _ <- lists:seq(1, Senders)],
    timed(Messages, Messages, fun() -> [Source ! go || Source <- Sources] end).

source(_, 0) -> ok;
source(Sink, Left) -> Sink ! go, source(Sink, Left - 1).

sink(Expected, Expected) -> Expected;
sink(Expected, Received) -> receive go -> sink(Expected, Received + 1) end.

ring(Size, Hops) ->
    Main = self(),
    [First | Rest] = Ring = [spawn(fun() -> receive Next -> hop(Main, Place, Next) end end) || Place <- lists:seq(0, Size - 1)],
    [Pid ! Next || {Pid, Next} <- lists:zip(Ring, Rest ++ [First])],
    stopping(Ring, timed(Hops, Hops rem Size, fun() -> First ! Hops end)).

hop(Main, Place, Next) ->
    receive
        0 -> Main ! {done, Place};
        Left -> Next ! Left - 1
    end,
    hop(Main, Place, Next).

init([]) -> {ok, []}.

handle_call(Request, _From, State) -> {reply, Request, State}.

call(_, 0, Sum) -> Sum;
call(Echo, Left, Sum) -> call(Echo, Left - 1, Sum + gen_server:call(Echo, Left - 1)).

branch(Parent, First, 1) ->
    Parent ! {done, First};
branch(Parent, First, Size) ->
    Self = self(),
    Children = [spawn(fun() -> branch(Self, First + Index * (Size div 10), Size div 10) end) || Index <- lists:seq(0, 9)],
    Parent ! {done, lists:sum([receive {done, Sum} -> Sum end || _ <- Children])}.

%% The last subscriber of each group reports for it, as in the other runtimes.
listener(Counts, Index) ->
    receive
        Publisher ->
            case atomics:add_get(Counts, Index, 1) rem ?GROUP of
                0 -> Publisher ! ?GROUP;
                _ -> ok
            end
    end,
    listener(Counts, Index).

publish(_, _, 0, Delivered) ->
    Delivered;
publish(All, Groups, Events, Delivered) ->
    Self = self(),
    lists:foreach(fun(Pid) -> Pid ! Self end, All),
    publish(All, Groups, Events - 1, Delivered + lists:sum([receive Count -> Count end || _ <- lists:seq(1, Groups)])).

sum_below(N) -> N * (N - 1) div 2.

tree_size(1) -> 1;
tree_size(Leaves) -> Leaves + tree_size(Leaves div 10).

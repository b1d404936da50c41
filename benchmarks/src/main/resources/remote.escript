#!/usr/bin/env escript
%% One node of the remote scenarios in Erlang. It takes "serve" or a scenario, and the size, and prints a figure for
%% each line that it reads.
-module(remote).
-mode(compile).
-export([main/1, init/1, handle_call/3]).

-define(BATCH, 1000).
-define(WINDOW, 10).
-define(SERVER, 'server@127.0.0.1').

main(["serve", _]) ->
    register(sink, spawn_opt(fun() -> sink(0, 0) end, [{message_queue_data, off_heap}])),
    {ok, _} = gen_server:start({local, echo}, ?MODULE, [], []),
    each_line(fun() -> 0.0 end);
main([Scenario, Size]) ->
    Sink = rpc:call(?SERVER, erlang, whereis, [sink]),
    Echo = rpc:call(?SERVER, erlang, whereis, [echo]),
    Count = list_to_integer(Size),
    Expected = Count * (Count - 1) div 2,
    each_line(fun() ->
        Start = erlang:monotonic_time(nanosecond),
        Expected = case Scenario of
            "flood" -> source(Sink, Count, 0, 0, 0);
            "call" -> call(Echo, Count, 0)
        end,
        Count * 1.0e3 / (erlang:monotonic_time(nanosecond) - Start)
    end).

each_line(Run) ->
    case io:get_line("") of
        eof -> ok;
        _ -> io:format("result ~f~n", [Run()]), each_line(Run)
    end.

order(Id) -> {order, Id, <<"a fountain pen">>}.

source(_, Count, _, Count, Sum) -> Sum;
source(Sink, Count, Sent, Acknowledged, Sum) when Sent < Count, Sent < Acknowledged + ?WINDOW * ?BATCH ->
    Sink ! {self(), order(Sent)},
    source(Sink, Count, Sent + 1, Acknowledged, Sum);
source(Sink, Count, Sent, Acknowledged, Sum) ->
    receive {sum, OfBatch} -> source(Sink, Count, Sent, Acknowledged + ?BATCH, Sum + OfBatch) end.

sink(Count, Sum) ->
    receive
        {From, {order, Id, _}} when Count + 1 =:= ?BATCH -> From ! {sum, Sum + Id}, sink(0, 0);
        {_, {order, Id, _}} -> sink(Count + 1, Sum + Id)
    end.

init([]) -> {ok, []}.

handle_call(Order, _From, State) -> {reply, Order, State}.

call(_, 0, Sum) -> Sum;
call(Echo, Left, Sum) ->
    {order, Id, _} = gen_server:call(Echo, order(Left - 1)),
    call(Echo, Left - 1, Sum + Id).

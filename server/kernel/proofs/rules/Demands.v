(** What a term asks of the variables around it: [demand.rs]. *)

From Bllp Require Export Terms.

(** [count] entries from index [first] on. There is no [first] if all have the same type. *)
Record use := Use { first : option nat; count : nat }.

(** The index of entry [i] of a use. *)
Definition index (first : option nat) (i : nat) := match first with Some k => k + i | None => 0 end.

(** The uses of each binder, at each position of its spine. A λ-variable has only position 0. *)
Definition demand := nat -> nat -> list use.

Definition no_demand : demand := fun _ _ => [].

Definition listed {T} (o : option T) := match o with Some x => [x] | None => [] end.

(** One use for each position of one binder. *)
Definition uses_of (x : nat) (uses : list use) : demand :=
  fun y position => if y =? x then listed (nth_error uses position) else [].

Definition add (d e : demand) : demand := fun x position => d x position ++ e x position.
Infix "⊎" := add (at level 50, left associativity).

Definition without {T} (x : nat) (d : nat -> nat -> list T) :=
  fun y position => if y =? x then [] else d y position.

(** In some order, and without empty ones, the intervals lie end to end from [start] on. *)
Inductive tile : list use -> nat -> nat -> Prop :=
| no_piece start : tile [] start 0
| empty_piece before u after start n :
    count u = 0 -> tile (before ++ after) start n -> tile (before ++ u :: after) start n
| next_piece before after start m n :
    tile (before ++ after) (start + m) n ->
    tile (before ++ Use (Some start) m :: after) start (m + n).

(** The one use that some uses make up. *)
Definition gather (uses : list use) (whole : use) : Prop :=
  match first whole with
  | None => Forall (fun u => first u = None) uses /\ list_sum (map count uses) = count whole
  | Some start => tile uses start (count whole)
  end.

(** The uses fit in what a binder offers: [offered] entries, of which entry [i] is [entries i]. *)
Inductive discharge {T} (uses : list use) (offered : nat) (entries : nat -> T) : Prop :=
| counted n :
    gather uses (Use None n) -> (forall i, i < offered -> entries i = entries 0) -> n <= offered ->
    discharge uses offered entries
| indexed start n :
    gather uses (Use (Some start) n) -> start + n <= offered -> discharge uses offered entries.

(** [Σ(i < r) each i], for one resource. *)
Inductive repeat_uses (r : nat) (each : nat -> list use) : list use -> Prop :=
| never_used : (forall i, i < r -> each i = []) -> repeat_uses r each []
| sum_of_counts n :
    (forall i, i < r -> gather (each i) (Use None (n i))) -> repeat_uses r each [Use None (sum r n)]
| only_once : r = 1 -> repeat_uses r each (each 0)
| not_at_all start : r = 0 -> repeat_uses r each [Use start 0]
| end_to_end start n :
    (forall i, i < r -> gather (each i) (Use (Some (start + sum i n)) (n i))) ->
    repeat_uses r each [Use (Some start) (sum r n)].

Definition repeated (r : nat) (each : nat -> demand) (all : demand) :=
  forall x position, repeat_uses r (fun i => each i x position) (all x position).

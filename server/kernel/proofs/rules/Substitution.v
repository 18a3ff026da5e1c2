(** Putting a formula for an atom, and pushing a label down a spine: [substitute.rs] and
    [label.rs]. These are relations, because a sum of types need not exist. *)

From Bllp Require Export Types.

(** Every resource polynomial is; see [Polynomials.v]. *)
Definition is_monotone (p : nat -> nat) := forall i j, i <= j -> p i <= p j.

(** Lays [r] ranges end to end. Range [j] has [q j] members, and the [whole] has them all.
    [is_void] says when there is nothing to compare. *)
Inductive chain {T} (same : T -> T -> Prop) (is_void : Prop) (r : nat) (q : nat -> nat)
    (member : nat -> nat -> T) (whole : nat -> T) : Prop :=
| nothing_varies : (forall j i k, whole k = member j i) -> chain same is_void r q member whole
| one_in_each :
    (forall j, q j = 1) -> (forall k, whole k = member k 0) -> chain same is_void r q member whole
| shifts :
    (forall k, whole k = member 0 k) ->
    is_void \/ (forall j i, same (whole (sum j q + i)) (member j i)) ->
    chain same is_void r q member whole.

Section Substitution.
Context `{Atoms}.

Definition equivalent (A B : type) := subtype A B /\ subtype B A.

(** [label r A B] says that [[A j]{j < r}] is [B]. *)
Inductive label (r : nat) : (nat -> type) -> type -> Prop :=
| label_one A : r = 1 -> label r A (A 0)
| label_data A D : (forall j, A j = Value D) -> label r A (Value D)
| label_bot A : (forall j, A j = Bot) -> label r A Bot
| label_forall A B C :
    (forall j, A j = ForAll (B j)) -> (forall X, label r (fun j => B j X) (C X)) ->
    label r A (ForAll C)
| label_data_forall A B C :
    (forall j, A j = ForAllData (B j)) -> (forall X, label r (fun j => B j X) (C X)) ->
    label r A (ForAllData C)
| label_arrow A q member B whole C :
    (forall j, A j = Arrow (q j) (member j) (B j)) ->
    chain equivalent (r = 0 \/ forall j, q j = 0) r q member whole -> label r B C ->
    label r A (Arrow (sum r q) whole C)
| label_atom A X q member whole :
    (forall j, A j = Atom X (q j) (member j)) -> is_monotone q ->
    chain eq (r = 0) r q member whole -> label r A (Atom X (sum r q) whole).

Section Replace.
Variable puts : atom -> (list nat -> type) -> Prop.
Variable puts_data : data_atom -> (list nat -> data_type) -> Prop.

Inductive substitute_data : data_type -> data_type -> Prop :=
| untouched_data D : substitute_data D D
| at_data_atom X F sizes : puts_data X F -> substitute_data (DataAtom X sizes) (F sizes)
| in_arguments d sizes xs ys joints :
    Forall2 substitute_data xs ys -> substitute_data (Data d sizes xs joints) (Data d sizes ys joints).

Inductive substitute : type -> type -> Prop :=
| untouched A : substitute A A
| in_value D E : substitute_data D E -> substitute (Value D) (Value E)
| at_atom X F r sizes B :
    puts X F -> label r (fun j => F (sizes j)) B -> substitute (Atom X r sizes) B
| in_arrow p A A' B B' :
    (forall i, substitute (A i) (A' i)) -> substitute B B' ->
    substitute (Arrow p A B) (Arrow p A' B')
| in_forall A B : (forall X, substitute (A X) (B X)) -> substitute (ForAll A) (ForAll B)
| in_data_forall A B :
    (forall X, substitute (A X) (B X)) -> substitute (ForAllData A) (ForAllData B).

End Replace.

Definition only {T U} (X : T) (F : U) := fun Y G => Y = X /\ G = F.
Definition nothing {T U} (_ : T) (_ : U) := False.

(** From [forall X. A] to [A[F/X]], for a monotone [F]. The result is the same for each [X],
    so no [X] is left in it. *)
Inductive put : type -> type -> Prop :=
| put_type A F B :
    grows subtype F -> (forall X, substitute (only X F) nothing (A X) B) -> put (ForAll A) B
| put_data A F B :
    grows data_subtype F -> (forall X, substitute nothing (only X F) (A X) B) ->
    put (ForAllData A) B.

(** The atoms of a scheme are its outermost [forall]s. *)
Inductive instance : type -> type -> Prop :=
| no_more_atoms A : instance A A
| next_atom A B C : put A B -> instance B C -> instance A C.

End Substitution.

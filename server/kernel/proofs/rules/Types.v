(** Types and subtyping: [types.rs] and [subtype.rs].

    A size variable is a variable of Coq, and a fact about it is a hypothesis. So a polynomial is
    a number, what stands under an index is a function of it, and [⊑] is [<=]. *)

From Bllp Require Export Terms.

(** Type variables are variables of Coq too. A derivation must work whatever they are. *)
Class Atoms := { atom : Type; data_atom : Type }.

(** [offset + Σ weight · slot <= bound] *)
Record joint := { weights : list nat; offset : nat; bound : nat }.

Definition weight_of (j : joint) (slot : nat) := nth slot (weights j) 0.

Definition weighted (j : joint) (size : nat -> nat) : nat :=
  offset j + sum (length (weights j)) (fun slot => weight_of j slot * size slot).

Fixpoint update {T} (at_ : nat) (f : T -> T) (l : list T) : list T :=
  match l, at_ with
  | [], _ => []
  | x :: l, 0 => f x :: l
  | x :: l, S at_ => x :: update at_ f l
  end.

Definition below := Forall2 le.

(** The indices at which an atom with this label is compared. Even a label of 0 has the first. *)
Definition is_round (j label : nat) := j < label \/ j = 0.

(** [F] grows when one index goes up by one. *)
Definition grows {T} (order : T -> T -> Prop) (F : list nat -> T) :=
  forall before k after, order (F (before ++ k :: after)) (F (before ++ S k :: after)).

Section Types.
Context `{Atoms}.

Inductive data_type :=
| Int
| DataAtom (X : data_atom) (sizes : list nat)
| Data (data : nat) (sizes : list nat) (arguments : list data_type) (joints : list joint).

Inductive type :=
| Bot
| Value (D : data_type)
(** [[X{sizes j}]{j < label}] *)
| Atom (X : atom) (label : nat) (sizes : nat -> list nat)
(** [!{i < count} argument i -o result] *)
| Arrow (count : nat) (argument : nat -> type) (result : type)
| ForAll (body : atom -> type)
| ForAllData (body : data_atom -> type).

(** The slots of a data type are its own sizes, then the first size of each argument. *)
Definition slot (D : data_type) (at_ : nat) : option nat :=
  match D with
  | Data _ sizes arguments _ =>
      if at_ <? length sizes then Some (nth at_ sizes 0)
      else match nth (at_ - length sizes) arguments Int with
           | Data _ (size :: _) _ _ => Some size
           | _ => None
           end
  | _ => None
  end.

Definition with_first (size : nat) (D : data_type) :=
  match D with Data d (_ :: sizes) arguments _ => Data d (size :: sizes) arguments [] | _ => D end.

Definition with_slot (D : data_type) (at_ size : nat) :=
  match D with
  | Data d sizes arguments _ =>
      if at_ <? length sizes then Data d (update at_ (fun _ => size) sizes) arguments []
      else Data d sizes (update (at_ - length sizes) (with_first size) arguments) []
  | _ => D
  end.

Definition joints_of (D : data_type) := match D with Data _ _ _ joints => joints | _ => [] end.

(** The joint follows from what the type says of any exact sizes. *)
Definition satisfies (D : data_type) (wanted : joint) := forall exact,
  Forall (fun own => weighted own exact <= bound own) (joints_of D) ->
  (forall at_ size, slot D at_ = Some size -> exact at_ <= size) ->
  weighted wanted exact <= bound wanted.

Inductive data_subtype : data_type -> data_type -> Prop :=
| same_data D : data_subtype D D
| data_atoms X p q : below p q -> data_subtype (DataAtom X p) (DataAtom X q)
| data_types d p q xs ys own wanted :
    below p q -> Forall2 data_subtype xs ys -> Forall (satisfies (Data d p xs own)) wanted ->
    data_subtype (Data d p xs own) (Data d q ys wanted).

Inductive subtype : type -> type -> Prop :=
| same_type A : subtype A A
| values D E : data_subtype D E -> subtype (Value D) (Value E)
| atoms X r s p q :
    r <= s -> (forall j, is_round j r -> below (p j) (q j)) -> subtype (Atom X r p) (Atom X s q)
| arrows p q A A' B B' :
    p <= q -> (forall i, i < p -> subtype (A' i) (A i)) -> subtype B B' ->
    subtype (Arrow p A B) (Arrow q A' B')
| foralls A B : (forall X, subtype (A X) (B X)) -> subtype (ForAll A) (ForAll B)
| data_foralls A B : (forall X, subtype (A X) (B X)) -> subtype (ForAllData A) (ForAllData B).

End Types.

(* The lemmas on yields. A robot that rests at p is pushed by k, straight away from the leader at l. *)
Require Export Basics.

Definition shove p l k := p +. k / distance p l *: (p -. l).
Definition greatest := fold_right Rmax 0.
Definition push reach c gap depth := Rmax 0 (c * (reach - gap) + (1 - c) * depth).

Lemma greatest_above l : 0 <= greatest l /\ forall x, In x l -> x <= greatest l.
Proof.
  induction l as [|a l [A B]]; simpl; split; try easy; try (extremes; lra).
  intros x [<-|H%B]; extremes; lra.
Qed.
Lemma greatest_among l : In (greatest l) (0 :: l).
Proof. induction l; simpl in *; [tauto|]. apply Rmax_case; tauto. Qed.

Lemma push_bounds reach c gap depth : 0 <= c <= 1 -> 0 <= depth -> reach - gap <= depth ->
  0 <= push reach c gap depth <= depth /\ reach - gap <= push reach c gap depth.
Proof. intros. unfold push. extremes; nra. Qed.

Section Shove.
Variables p l : point.
Hypothesis off : 0 < distance p l.

Lemma shove_gap j k : j <= k -> distance (shove p l k) (shove p l j) = k - j.
Proof.
  intros. rewrite (distance_scaled ((k - j) / distance p l) _ _ p l); [field; lra|..].
  - apply Rle_mult_inv_pos; lra.
  - apply same_point; unfold shove; plane; field; lra.
Qed.
Lemma shove_0 : shove p l 0 = p.
Proof. apply same_point; unfold shove; plane; field; lra. Qed.
Lemma shove_by k : 0 <= k -> distance (shove p l k) p = k.
Proof. intros K. pose proof (shove_gap _ _ K) as H. rewrite shove_0 in H. lra. Qed.
Lemma shove_leader k : 0 <= k -> distance (shove p l k) l = distance p l + k.
Proof.
  intros. replace l with (shove p l (- distance p l)) at 2; [rewrite shove_gap; lra|].
  apply same_point; unfold shove; plane; field; lra.
Qed.
End Shove.

(* An equal push does not bring two robots nearer. *)
Lemma shove_both p q l k : 0 < distance p l -> 0 < distance q l -> 0 <= k ->
  distance p q <= distance (shove p l k) (shove q l k).
Proof.
  intros P Q K. apply at_least. rewrite distance_squared. pose proof (schwarz p l q l) as S.
  pose proof (distance_squared p l) as A. pose proof (distance_squared q l) as B. unfold shove.
  set (r := distance p l) in *. set (s := distance q l) in *.
  set (a := k / r). set (b := k / s). assert (0 <= a /\ 0 <= b) by (split; now apply Rle_mult_inv_pos).
  assert (E : a * r = b * s) by (unfold a, b; field; lra). clearbody a b r s.
  replace (dot (p -. q) _) with (r * r + s * s - 2 * dot (p -. l) (q -. l)) by (rewrite A, B; plane; ring).
  replace (dot (p +. _ -. _) _) with ((1 + a) * (1 + a) * (r * r) + (1 + b) * (1 + b) * (s * s)
    - 2 * (1 + a) * (1 + b) * dot (p -. l) (q -. l)) by (rewrite A, B; plane; ring).
  assert (0 <= (a + b + a * b) * (r * s - dot (p -. l) (q -. l))) by (apply Rmult_le_pos; nra).
  assert ((r + a * r - (s + b * s)) * (r + a * r - (s + b * s)) = (r - s) * (r - s)) by (rewrite E; ring).
  lra.
Qed.
Lemma shove_pair p q l j k : 0 < distance p l -> 0 < distance q l -> 0 <= j -> 0 <= k ->
  distance p q - Rabs (j - k) <= distance (shove p l j) (shove q l k).
Proof.
  assert (forall p q j k, 0 < distance p l -> 0 < distance q l -> 0 <= k <= j ->
    distance p q - (j - k) <= distance (shove p l j) (shove q l k)) as H.
  { clear. intros p q j k P Q [K J]. pose proof (shove_both p q l k P Q K).
    pose proof (triangle (shove p l k) (shove p l j) (shove q l k)) as T.
    rewrite (distance_sym _ (shove p l j)), shove_gap in T by easy. lra. }
  intros P Q J K. pose proof (H p q j k P Q). pose proof (H q p k j Q P) as G.
  rewrite distance_sym, (distance_sym (shove q l k)) in G. extremes; lra.
Qed.
(* Two pushes of one yield differ by at most the taper times the distance at rest. *)
Lemma push_difference reach c depth p q l : 0 <= c ->
  Rabs (push reach c (distance p l) depth - push reach c (distance q l) depth) <= c * distance p q.
Proof.
  intros C. pose proof (triangle p q l) as A. pose proof (triangle q p l) as B.
  rewrite (distance_sym q p) in B. apply (Rmult_le_compat_l c _ _ C) in A, B. unfold push. extremes; lra.
Qed.

(* The statement is not empty. These follow from its definitions alone, with no checker. *)
From Coq Require Import Lra Lia.
Require Import Statement.

Definition open_plane starts targets := Scene 1 true starts targets [] [] [].
Ltac order := unfold less; repeat (destruct Rlt_dec; try lra).

(* Two robots that swap places head on are both at (2, 0) at time 1. *)
Example a_collision_is_not_valid :
  ~ valid (open_plane [Point 0 0; Point 4 0] [Point 4 0; Point 0 0])
          (Plan [[Move 0 2 (Point 4 0) None]; [Move 0 2 (Point 0 0) None]] []).
Proof.
  intros [goal H]. destruct (H 0%nat) as (_ & _ & _ & _ & _ & _ & _ & _ & K); [compute; lia|].
  destruct (K 1%nat) as [_ D]; [compute; lia|easy|]. generalize (D 1).
  unfold position, travel, distance. simpl. order.
  replace (dot _ _) with 0 by (unfold dot; simpl; field). rewrite sqrt_0. lra.
Qed.

(* A robot that drives through a thin wall is on it at time 1. *)
Example crossing_a_wall_is_not_valid : let wall := Edge (Point 2 (-5)) (Point 2 5) None in
  ~ valid (Scene 1 true [Point 0 0] [Point 4 0] [] [[wall; Edge (to wall) (from wall) None]] [])
          (Plan [[Move 0 2 (Point 4 0) None]] []).
Proof.
  intros wall [goal H]. destruct (H 0%nat) as (_ & _ & _ & _ & _ & _ & _ & K & _); [compute; lia|].
  generalize (proj1 (K 1) wall (/ 2) (or_introl eq_refl) ltac:(lra)).
  unfold position, travel, distance. simpl. order.
  replace (dot _ _) with 0 by (unfold dot; simpl; field). rewrite sqrt_0. lra.
Qed.

(* A lone robot has a plan, and even a monotone one: x = (|t| - |t - 4| + 4) / 2. *)
Definition lone := open_plane [Point 0 0] [Point 4 0].
Definition glide (_ : nat) t := Point ((Rabs t - Rabs (t - 4) + 4) / 2) 0.
Ltac glide := unfold glide, Rabs; repeat destruct Rcase_abs; cbn; f_equal; lra.
Lemma only_robot i : robot lone i -> i = 0%nat.
Proof. compute. lia. Qed.

Example a_free_robot_has_a_plan : solves lone glide (fun i => i).
Proof.
  intros i ->%only_robot. split; [simpl; reg|]. split; [simpl; reg|]. split; [glide|].
  split; [easy|]. split; [exists 4; intros; glide|]. split; [simpl; lia|]. do 2 (split; [easy|]).
  now intros j ->%only_robot.
Qed.
Example so_it_is_not_unsolvable : ~ unsolvable lone.
Proof. intros H. exact (H _ _ a_free_robot_has_a_plan). Qed.
Example and_that_plan_is_monotone : ~ no_monotone_plan lone /\ ~ no_weakly_monotone_plan lone.
Proof.
  split; intros H; apply (H _ _ a_free_robot_has_a_plan); exists (fun _ => 0), (fun _ => 4);
    intros i ->%only_robot; repeat split; try easy; try lra; try (now intros j ->%only_robot); intros; glide.
Qed.
